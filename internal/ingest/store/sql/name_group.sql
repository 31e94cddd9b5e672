UPDATE kpi_groups SET name = :name WHERE classification = :classification AND group_key = :group
