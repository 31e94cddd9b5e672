FROM kpi_group_members WHERE entity = :entity
