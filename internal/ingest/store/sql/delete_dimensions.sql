DELETE FROM kpi_dimensions WHERE metric = :metric
