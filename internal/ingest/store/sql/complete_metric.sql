-- Fills in only what is not set.
UPDATE kpi_metrics SET
  time_kind     = :time_kind,
  name          = COALESCE(NULLIF(name, ''), :name),
  unit          = COALESCE(NULLIF(unit, ''), :unit),
  description   = COALESCE(NULLIF(description, ''), :description),
  category      = COALESCE(NULLIF(category, ''), :category),
  rollup        = COALESCE(NULLIF(rollup, ''), :rollup),
  combine       = COALESCE(NULLIF(combine, ''), :combine),
  cadence       = COALESCE(NULLIF(cadence, ''), :cadence),
  empty_is_zero = COALESCE(empty_is_zero, :empty_is_zero),
  default_from  = COALESCE(NULLIF(default_from, ''), :default_from)
WHERE metric = :metric
