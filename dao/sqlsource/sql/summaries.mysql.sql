-- One stretch; several are joined with UNION ALL. Grouping by the entity alone
-- follows the primary key, and needs neither a temporary table nor a sum on each row's time.
SELECT entity, :stretch, COUNT(value), {aggregates} FROM kpi_measurements
WHERE metric = :metric AND entity IN (:entities) AND time BETWEEN :first AND :last
GROUP BY entity
