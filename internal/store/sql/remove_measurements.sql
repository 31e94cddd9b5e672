FROM kpi_measurements WHERE time BETWEEN :first AND :last
