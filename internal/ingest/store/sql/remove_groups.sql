-- The groups whose only member is the entity.
FROM kpi_groups WHERE (classification, group_key) IN (
  SELECT classification, group_key FROM kpi_group_members
  GROUP BY classification, group_key
  HAVING MIN(entity) = :entity AND MAX(entity) = :entity)
