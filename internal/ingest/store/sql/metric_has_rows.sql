SELECT 1 FROM kpi_measurements WHERE metric = :metric LIMIT 1
