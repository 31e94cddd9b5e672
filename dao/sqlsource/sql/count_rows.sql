SELECT COUNT(*) FROM kpi_measurements
WHERE metric = :metric AND entity IN (:entities) AND time BETWEEN :first AND :last
