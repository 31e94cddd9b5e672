-- A null weight is the cheapest to read.
SELECT entity, time, value, NULLIF(weight, 1) FROM kpi_measurements
WHERE metric = :metric AND entity IN (:entities) AND time BETWEEN :first AND :last
ORDER BY entity, time, seq
