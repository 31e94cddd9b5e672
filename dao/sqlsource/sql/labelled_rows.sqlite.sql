-- Rows come entity by entity, in the order of the primary key.
WITH series (place, entity) AS (VALUES :placed_entities)
SELECT place, m.time, value, CASE WHEN weight <> 1.0 THEN weight END, labels
FROM series CROSS JOIN kpi_measurements m
LEFT JOIN kpi_labels l ON l.metric = m.metric AND l.entity = m.entity AND l.time = m.time AND l.seq = m.seq
WHERE m.metric = :metric AND m.entity = series.entity AND m.time BETWEEN :first AND :last
