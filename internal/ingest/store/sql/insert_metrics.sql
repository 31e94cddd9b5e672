-- {settings} is their columns.
INSERT INTO kpi_metrics (metric, {settings}) VALUES :rows
