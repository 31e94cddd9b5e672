SELECT metric, time_kind FROM kpi_metrics
