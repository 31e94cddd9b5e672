SELECT '', t.name, c.name, c.type
FROM pragma_table_list t, pragma_table_xinfo(t.name) c
WHERE t.schema = 'main' AND t.type = CASE WHEN :views THEN 'view' ELSE 'table' END AND t.name NOT LIKE 'sqlite\_%' ESCAPE '\'
ORDER BY t.name, c.cid
