-- The two bounds are one setting.
UPDATE kpi_metrics SET target_min = :target_min, target_max = :target_max
WHERE metric = :metric AND target_min IS NULL AND target_max IS NULL
