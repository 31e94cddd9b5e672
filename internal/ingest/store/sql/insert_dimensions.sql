INSERT INTO kpi_dimensions (metric, dimensions, leading_count, entity_name) VALUES (:metric, :dimensions, :leading, :entity_name)
