SELECT CASE WHEN pg_table_is_visible(t.oid) THEN '' ELSE (SELECT nspname FROM pg_namespace WHERE oid = t.relnamespace) END,
  t.relname, c.attname,
  CASE WHEN pg_table_is_visible(r.oid) THEN '' ELSE (SELECT nspname FROM pg_namespace WHERE oid = r.relnamespace) END,
  r.relname, d.attname, k.conname
FROM pg_constraint k
CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY pair (own, other, place)
JOIN pg_class t ON t.oid = k.conrelid
JOIN pg_class r ON r.oid = k.confrelid
JOIN pg_attribute c ON c.attrelid = t.oid AND c.attnum = pair.own
JOIN pg_attribute d ON d.attrelid = r.oid AND d.attnum = pair.other
WHERE k.contype = 'f'
ORDER BY t.oid, k.conname, pair.place
