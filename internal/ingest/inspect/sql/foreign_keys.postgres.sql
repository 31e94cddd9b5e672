-- Those of one column.
SELECT CASE WHEN pg_table_is_visible(t.oid) THEN '' ELSE (SELECT nspname FROM pg_namespace WHERE oid = t.relnamespace) END,
  t.relname, c.attname,
  CASE WHEN pg_table_is_visible(r.oid) THEN '' ELSE (SELECT nspname FROM pg_namespace WHERE oid = r.relnamespace) END,
  r.relname, d.attname
FROM pg_constraint k
JOIN pg_class t ON t.oid = k.conrelid
JOIN pg_class r ON r.oid = k.confrelid
JOIN pg_attribute c ON c.attrelid = t.oid AND c.attnum = k.conkey[1]
JOIN pg_attribute d ON d.attrelid = r.oid AND d.attnum = k.confkey[1]
WHERE k.contype = 'f' AND cardinality(k.conkey) = 1
