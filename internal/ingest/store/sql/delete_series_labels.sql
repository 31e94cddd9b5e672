DELETE FROM kpi_labels WHERE metric = :metric AND entity = :entity AND time BETWEEN :first AND :last
