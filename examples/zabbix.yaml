# Zabbix on MySQL, MariaDB or PostgreSQL: item keys are metrics, and hosts are entities.
#   ZABBIX_DB=mysql://reader:PASSWORD@dbhost/zabbix kpiserver serve --config zabbix.yaml
sources:
  - name: zabbix
    db: ${ZABBIX_DB}
    tables:
      - name: floats
        query: |
          SELECT i.key_, h.host, v.clock, v.value
          FROM history v JOIN items i ON i.itemid = v.itemid JOIN hosts h ON h.hostid = i.hostid
          WHERE i.value_type = 0
        time: {column: clock, format: unix}
        entity: host
        metric: key_
        value: value
      - name: integers
        query: |
          SELECT i.key_, h.host, v.clock, v.value
          FROM history_uint v JOIN items i ON i.itemid = v.itemid JOIN hosts h ON h.hostid = i.hostid
          WHERE i.value_type = 3
        time: {column: clock, format: unix}
        entity: host
        metric: key_
        value: value
    groups: |
      SELECT 'host group', g.name, h.host
      FROM hosts_groups m JOIN hstgrp g ON g.groupid = m.groupid JOIN hosts h ON h.hostid = m.hostid
      WHERE h.status IN (0, 1) AND h.flags <> 2

    # These spare the history a scan. Status 3 is a template, and flags 2 a prototype.
    queries:
      metrics: |
        SELECT i.key_, MIN(i.name) AS name, MIN(i.units) AS unit
        FROM items i JOIN hosts h ON h.hostid = i.hostid
        WHERE i.value_type IN (0, 3) AND i.flags <> 2 AND h.status IN (0, 1)
        GROUP BY i.key_
      entities: SELECT host, name FROM hosts WHERE status IN (0, 1) AND flags <> 2
      extents: |
        SELECT h.host,
          CASE i.value_type WHEN 0 THEN (SELECT MIN(clock) FROM history WHERE itemid = i.itemid)
            ELSE (SELECT MIN(clock) FROM history_uint WHERE itemid = i.itemid) END,
          CASE i.value_type WHEN 0 THEN (SELECT MAX(clock) FROM history WHERE itemid = i.itemid)
            ELSE (SELECT MAX(clock) FROM history_uint WHERE itemid = i.itemid) END
        FROM items i JOIN hosts h ON h.hostid = i.hostid
        WHERE i.key_ = :metric AND i.value_type IN (0, 3)
