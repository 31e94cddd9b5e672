SELECT group_key, entity FROM kpi_group_members WHERE classification = :classification
