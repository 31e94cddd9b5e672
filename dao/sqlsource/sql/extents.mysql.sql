-- A loose index scan finds the outermost rows. Only if one has no value is the series searched.
SELECT entity,
  COALESCE(
    (SELECT time FROM kpi_measurements m
     WHERE m.metric = s.metric AND m.entity = s.entity AND m.time = s.earliest AND value IS NOT NULL LIMIT 1),
    (SELECT time FROM kpi_measurements m
     WHERE m.metric = s.metric AND m.entity = s.entity AND value IS NOT NULL ORDER BY time LIMIT 1)),
  COALESCE(
    (SELECT time FROM kpi_measurements m
     WHERE m.metric = s.metric AND m.entity = s.entity AND m.time = s.latest AND value IS NOT NULL LIMIT 1),
    (SELECT time FROM kpi_measurements m
     WHERE m.metric = s.metric AND m.entity = s.entity AND value IS NOT NULL ORDER BY time DESC LIMIT 1))
FROM (
  SELECT metric, entity, MIN(time) AS earliest, MAX(time) AS latest FROM kpi_measurements
  WHERE metric = :metric AND entity >= :low AND entity < :high
  GROUP BY metric, entity
) s
