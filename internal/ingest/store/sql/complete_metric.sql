-- {completions} fills in each setting that is not set.
UPDATE kpi_metrics SET {completions} WHERE metric = :metric
