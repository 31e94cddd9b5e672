DELETE FROM kpi_measurements WHERE metric = :metric AND entity = :entity AND time IN (:times)
