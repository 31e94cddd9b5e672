UPDATE kpi_dimensions SET dimensions = :dimensions, leading_count = :leading WHERE metric = :metric
