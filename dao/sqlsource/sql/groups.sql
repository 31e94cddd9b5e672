-- Groups that are known only by their members come last.
SELECT classification, group_key, name FROM (
  SELECT 0 AS implied, id, classification, group_key, name FROM kpi_groups
  UNION ALL
  SELECT DISTINCT 1, 0, classification, group_key, NULL FROM kpi_group_members
) g
ORDER BY implied, id, classification, group_key
