SELECT entity, name FROM kpi_entities
