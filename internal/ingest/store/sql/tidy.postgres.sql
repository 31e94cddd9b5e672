ANALYZE kpi_measurements, kpi_labels
