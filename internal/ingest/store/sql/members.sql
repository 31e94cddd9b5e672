SELECT classification, group_key, entity FROM kpi_group_members
