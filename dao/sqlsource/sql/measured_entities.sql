-- A skip scan: one step down the primary key for each series.
WITH RECURSIVE metrics (metric) AS (
  SELECT MIN(metric) FROM kpi_measurements
  UNION ALL
  SELECT (SELECT MIN(m.metric) FROM kpi_measurements m WHERE m.metric > metrics.metric)
  FROM metrics WHERE metric IS NOT NULL
), series (metric, entity) AS (
  SELECT metric, (SELECT MIN(m.entity) FROM kpi_measurements m WHERE m.metric = metrics.metric)
  FROM metrics WHERE metric IS NOT NULL
  UNION ALL
  SELECT metric, (SELECT MIN(m.entity) FROM kpi_measurements m WHERE m.metric = series.metric AND m.entity > series.entity)
  FROM series WHERE entity IS NOT NULL
)
SELECT DISTINCT entity FROM series WHERE entity IS NOT NULL
