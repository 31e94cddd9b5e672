-- A range of the primary key for each summary. The ORDER BY keeps a sum's last
-- digits from depending on the plan. Only a finite value minus itself is 0.
SELECT series.entity, stretches.number, summary.*
FROM (VALUES :placed_entities) series (place, entity)
CROSS JOIN (VALUES :stretches) stretches (number, first, last)
CROSS JOIN LATERAL (
  SELECT COUNT(value), {aggregates} FROM (
    SELECT value, weight FROM kpi_measurements
    WHERE metric = :metric AND entity = series.entity AND time BETWEEN stretches.first AND stretches.last AND value - value = 0
    ORDER BY time, seq
  ) measurements
) summary
