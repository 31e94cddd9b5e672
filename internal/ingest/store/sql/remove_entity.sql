FROM kpi_entities WHERE entity = :entity
