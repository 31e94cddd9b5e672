INSERT INTO kpi_group_members (classification, group_key, entity) VALUES :rows
