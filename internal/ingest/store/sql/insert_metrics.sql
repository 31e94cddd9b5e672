INSERT INTO kpi_metrics (metric, time_kind, name, unit, description, category, rollup, combine,
  target_min, target_max, cadence, empty_is_zero, default_from)
VALUES :rows
