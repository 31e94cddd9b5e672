SELECT metric, dimensions, leading_count, entity_name FROM kpi_dimensions
