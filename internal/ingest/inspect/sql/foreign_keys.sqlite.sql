-- A null target is the primary key.
SELECT '', t.name, k."from", '', k."table", k."to", k.id
FROM sqlite_master t, pragma_foreign_key_list(t.name) k
WHERE t.type = 'table' AND t.rootpage > 0
ORDER BY t.name, k.id, k.seq
