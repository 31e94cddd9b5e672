-- An INTEGER PRIMARY KEY has no index of its own.
SELECT '', t, i, is_unique, c, 1 FROM (
  SELECT t.name AS t, i.name AS i, i."unique" AS is_unique, c.name AS c, c.seqno AS place
  FROM sqlite_master t, pragma_index_list(t.name) i, pragma_index_info(i.name) c
  WHERE t.type = 'table' AND t.rootpage > 0 AND NOT i.partial
  UNION ALL
  SELECT t.name, '', 1, c.name, c.pk
  FROM sqlite_master t, pragma_table_info(t.name) c
  WHERE t.type = 'table' AND t.rootpage > 0 AND c.pk > 0
)
ORDER BY t, i, place
