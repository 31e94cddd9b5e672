SELECT classification, group_key, name FROM kpi_groups
