DELETE FROM kpi_labels WHERE metric = :metric AND entity = :entity AND time IN (:times)
