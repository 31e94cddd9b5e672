-- A loose index scan: one step down the primary key for each metric.
SELECT metric FROM kpi_measurements GROUP BY metric
