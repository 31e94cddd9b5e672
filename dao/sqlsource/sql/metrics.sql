-- {settings} is their columns.
SELECT metric, {settings} FROM kpi_metrics
