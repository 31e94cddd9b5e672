SELECT entity, time, seq, labels FROM kpi_labels
WHERE metric = :metric AND entity IN (:entities) AND time BETWEEN :first AND :last
