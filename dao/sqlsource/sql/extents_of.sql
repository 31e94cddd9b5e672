-- Two steps for each entity. Only a finite value minus itself is 0.
WITH series (place, entity) AS (VALUES :placed_entities)
SELECT entity,
  (SELECT time FROM kpi_measurements m
   WHERE m.metric = :metric AND m.entity = series.entity AND value - value = 0 ORDER BY time LIMIT 1),
  (SELECT time FROM kpi_measurements m
   WHERE m.metric = :metric AND m.entity = series.entity AND value - value = 0 ORDER BY time DESC LIMIT 1)
FROM series
