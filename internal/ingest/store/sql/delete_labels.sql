DELETE FROM kpi_labels WHERE metric = :metric AND time BETWEEN :first AND :last
