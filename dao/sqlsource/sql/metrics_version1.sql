-- An import may add is_row_count while the database is served. Until then, that
-- name finds no column in its own table, and so means the null outside.
SELECT metric, name, unit, description, category, rollup, combine, target_min, target_max,
  cadence, time_kind, empty_is_zero, default_from,
  (SELECT is_row_count FROM kpi_metrics own WHERE own.metric = m.metric) AS is_row_count
FROM kpi_metrics m CROSS JOIN (SELECT NULL AS is_row_count) absent_column
