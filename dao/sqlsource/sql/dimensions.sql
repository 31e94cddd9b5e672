SELECT metric, dimensions, leading_count FROM kpi_dimensions ORDER BY metric
