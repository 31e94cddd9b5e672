SELECT CASE WHEN pg_table_is_visible(t.oid) THEN '' ELSE (SELECT nspname FROM pg_namespace WHERE oid = t.relnamespace) END,
  t.relname, i.indexrelid, CAST(i.indisunique AS integer), c.attname,
  CAST(pg_index_column_has_property(i.indexrelid, 1, 'orderable') AS integer)
FROM pg_index i
JOIN pg_class t ON t.oid = i.indrelid
CROSS JOIN unnest(i.indkey) WITH ORDINALITY k (number, place)
LEFT JOIN pg_attribute c ON c.attrelid = t.oid AND c.attnum = k.number
WHERE i.indpred IS NULL AND k.place <= i.indnkeyatts
ORDER BY t.oid, NOT i.indisprimary, i.indexrelid, k.place
