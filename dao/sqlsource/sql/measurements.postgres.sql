-- Entity by entity, as an IN list would have all the rows sorted before the first is sent.
SELECT series.entity, m.time, m.value, NULLIF(m.weight, 1)
FROM (VALUES :entity_rows) series (entity) CROSS JOIN LATERAL (
  SELECT time, value, weight FROM kpi_measurements
  WHERE metric = :metric AND entity = series.entity AND time BETWEEN :first AND :last
  ORDER BY time, seq
) m
