CREATE TABLE hosts (hostid BIGINT PRIMARY KEY, host VARCHAR(128), name VARCHAR(128), status INTEGER, flags INTEGER, ipmi_password VARCHAR(20));
INSERT INTO hosts VALUES (10001, 'Linux template', 'Linux template', 3, 0, ''), (10084, 'web1', 'Web server', 0, 0, 'hunter2'), (10085, 'db1', 'Database', 0, 0, 'hunter2');
CREATE TABLE hstgrp (groupid BIGINT PRIMARY KEY, name VARCHAR(255));
INSERT INTO hstgrp VALUES (2, 'Linux servers'), (4, 'Databases');
CREATE TABLE hosts_groups (hostgroupid BIGINT PRIMARY KEY, hostid BIGINT, groupid BIGINT,
  FOREIGN KEY (hostid) REFERENCES hosts (hostid), FOREIGN KEY (groupid) REFERENCES hstgrp (groupid));
INSERT INTO hosts_groups VALUES (1, 10084, 2), (2, 10085, 2), (3, 10085, 4);
CREATE TABLE items (itemid BIGINT PRIMARY KEY, type INTEGER, hostid BIGINT, name VARCHAR(255), key_ VARCHAR(255), value_type INTEGER,
  units VARCHAR(255), flags INTEGER, FOREIGN KEY (hostid) REFERENCES hosts (hostid));
INSERT INTO items VALUES (1, 0, 10001, 'Swap', 'system.swap.size', 3, 'B', 0), (2, 0, 10084, 'Load', 'system.cpu.load[all,avg1]', 0, '', 0),
  (3, 0, 10085, 'Load', 'system.cpu.load[all,avg1]', 0, '', 0), (4, 0, 10085, 'Free memory', 'vm.memory.size[free]', 3, 'B', 0),
  (5, 0, 10085, 'Host name', 'system.hostname', 1, '', 0);
CREATE TABLE history (itemid BIGINT NOT NULL, clock INTEGER NOT NULL, value DOUBLE PRECISION NOT NULL, ns INTEGER NOT NULL, PRIMARY KEY (itemid, clock, ns));
INSERT INTO history VALUES (2, 1584280800, 0.25, 17), (2, 1584280860, 0.5, 230), (3, 1584280801, 2, 5);
CREATE TABLE history_uint (itemid BIGINT NOT NULL, clock INTEGER NOT NULL, value DECIMAL(20, 0) NOT NULL, ns INTEGER NOT NULL, PRIMARY KEY (itemid, clock, ns));
INSERT INTO history_uint VALUES (4, 1584280802, 8000000000, 0);
CREATE TABLE trends (itemid BIGINT NOT NULL, clock INTEGER NOT NULL, num INTEGER, value_min DOUBLE PRECISION, value_avg DOUBLE PRECISION,
  value_max DOUBLE PRECISION, PRIMARY KEY (itemid, clock));
INSERT INTO trends VALUES (2, 1584280800, 2, 0.25, 0.375, 0.5);
