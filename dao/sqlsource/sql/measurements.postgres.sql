-- Entity by entity, as an IN list would have all the rows sorted before the first is sent.
-- An entity's place in the list and a null weight are the cheapest to read.
SELECT series.place, m.time, m.value, NULLIF(m.weight, 1)
FROM (VALUES :placed_entities) series (place, entity) CROSS JOIN LATERAL (
  SELECT time, value, weight FROM kpi_measurements
  WHERE metric = :metric AND entity = series.entity AND time BETWEEN :first AND :last
  ORDER BY time, seq
) m
