INSERT INTO kpi_groups (classification, group_key, name) VALUES :rows
