ANALYZE TABLE kpi_measurements, kpi_labels
