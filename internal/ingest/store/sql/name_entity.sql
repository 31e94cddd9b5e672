UPDATE kpi_entities SET name = :name WHERE entity = :entity
