-- A skip scan: one step down the primary key for each metric.
WITH RECURSIVE metrics (metric) AS (
  SELECT MIN(metric) FROM kpi_measurements
  UNION ALL
  SELECT (SELECT MIN(m.metric) FROM kpi_measurements m WHERE m.metric > metrics.metric)
  FROM metrics WHERE metric IS NOT NULL
)
SELECT metric FROM metrics WHERE metric IS NOT NULL
