FROM kpi_metrics WHERE metric = :metric
