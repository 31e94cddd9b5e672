UPDATE kpi_dimensions SET dimensions = :dimensions, leading_count = :leading, entity_name = :entity_name WHERE metric = :metric
