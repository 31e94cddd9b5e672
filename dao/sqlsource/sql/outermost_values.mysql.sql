(SELECT entity, time AS earliest, time AS latest FROM kpi_measurements
 WHERE metric = :metric AND entity = :entity AND value IS NOT NULL ORDER BY earliest LIMIT 1)
UNION ALL
(SELECT entity, time AS earliest, time AS latest FROM kpi_measurements
 WHERE metric = :metric AND entity = :entity AND value IS NOT NULL ORDER BY latest DESC LIMIT 1)
