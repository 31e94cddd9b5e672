-- A loose index scan: one step down the primary key for each series.
SELECT DISTINCT entity FROM (SELECT metric, entity FROM kpi_measurements GROUP BY metric, entity) series
