SELECT metric, name, unit, description, category, rollup, combine, target_min, target_max,
  cadence, time_kind, empty_is_zero, default_from
FROM kpi_metrics
