-- The range is given for the labels too, as PostgreSQL does not infer it.
SELECT series.place, r.time, r.value, NULLIF(r.weight, 1), r.labels
FROM (VALUES :placed_entities) series (place, entity) CROSS JOIN LATERAL (
  SELECT m.time, value, weight, labels FROM kpi_measurements m
  LEFT JOIN kpi_labels l ON l.metric = m.metric AND l.entity = m.entity AND l.time = m.time AND l.seq = m.seq
    AND l.time BETWEEN :first AND :last
  WHERE m.metric = :metric AND m.entity = series.entity AND m.time BETWEEN :first AND :last
  ORDER BY m.time, m.seq
) r
