INSERT INTO kpi_entities (entity, name) VALUES :rows
