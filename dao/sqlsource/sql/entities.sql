SELECT entity, name FROM kpi_entities
UNION ALL
SELECT DISTINCT entity, NULL FROM kpi_group_members
