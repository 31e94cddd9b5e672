INSERT INTO kpi_dimensions (metric, dimensions, leading_count) VALUES (:metric, :dimensions, :leading)
