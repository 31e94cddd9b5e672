-- A loose index scan on the node. {entities} is a further condition, or nothing.
SELECT entity, MIN(time), MAX(time) FROM kpi_measurements
WHERE metric = :metric {entities}
GROUP BY metric, entity
