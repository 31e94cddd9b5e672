SELECT metric FROM kpi_measurements WHERE metric > :metric ORDER BY metric LIMIT 1
