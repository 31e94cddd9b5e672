FROM kpi_measurements WHERE metric = :metric AND time BETWEEN :first AND :last
