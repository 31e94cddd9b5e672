-- An entity's place in the list and a null weight are the cheapest to read.
-- Rows come entity by entity, in the order of the primary key.
WITH series (place, entity) AS (VALUES :placed_entities)
SELECT place, time, value, CASE WHEN weight <> 1.0 THEN weight END
FROM series CROSS JOIN kpi_measurements m
WHERE metric = :metric AND m.entity = series.entity AND time BETWEEN :first AND :last
