-- Partitions and children are read through their parent.
SELECT CASE WHEN pg_table_is_visible(t.oid) THEN '' ELSE (SELECT nspname FROM pg_namespace WHERE oid = t.relnamespace) END,
  t.relname, c.attname, CASE WHEN y.typtype = 'e' THEN 'enum' ELSE format_type(COALESCE(NULLIF(y.typbasetype, 0), y.oid), NULL) END
FROM pg_class t
JOIN pg_namespace s ON s.oid = t.relnamespace
JOIN pg_attribute c ON c.attrelid = t.oid AND c.attnum > 0 AND NOT c.attisdropped
JOIN pg_type y ON y.oid = c.atttypid
WHERE t.relkind IN ('r', 'p', 'm', 'f', 'v') AND (t.relkind = 'v') = :views
  AND s.nspname !~ '^(pg_|information_schema$|_?timescaledb_)'
  AND NOT EXISTS (SELECT 1 FROM pg_inherits WHERE inhrelid = t.oid)
ORDER BY 1, 2, c.attnum
