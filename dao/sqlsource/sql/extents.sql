-- A skip scan, and two steps for each entity. Only a finite value minus itself is 0.
WITH RECURSIVE series (entity) AS (
  SELECT MIN(entity) FROM kpi_measurements WHERE metric = :metric AND entity >= :low AND entity < :high
  UNION ALL
  SELECT (SELECT MIN(m.entity) FROM kpi_measurements m WHERE m.metric = :metric AND m.entity > series.entity AND m.entity < :high)
  FROM series WHERE entity IS NOT NULL
)
SELECT entity,
  (SELECT time FROM kpi_measurements m
   WHERE m.metric = :metric AND m.entity = series.entity AND value - value = 0 ORDER BY time LIMIT 1),
  (SELECT time FROM kpi_measurements m
   WHERE m.metric = :metric AND m.entity = series.entity AND value - value = 0 ORDER BY time DESC LIMIT 1)
FROM series WHERE entity IS NOT NULL
