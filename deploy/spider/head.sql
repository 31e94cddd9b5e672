-- Run on the head, in an empty database, before the first kpiserver import,
-- which adds the other tables. Put in your own nodes, password and bounds.
CREATE SERVER kpi_node1 FOREIGN DATA WRAPPER mysql
  OPTIONS (HOST 'node1.example', PORT 3306, DATABASE 'kpi', USER 'kpi', PASSWORD 'change-me');

CREATE SERVER kpi_node2 FOREIGN DATA WRAPPER mysql
  OPTIONS (HOST 'node2.example', PORT 3306, DATABASE 'kpi', USER 'kpi', PASSWORD 'change-me');

-- Keys are compared as bytes: 10 is before 9, and Z before a.
CREATE TABLE kpi_measurements (
  metric VARBINARY(512) NOT NULL,
  entity VARBINARY(512) NOT NULL,
  time   DATETIME(6) NOT NULL,
  seq    INT NOT NULL DEFAULT 0,
  value  DOUBLE,
  weight DOUBLE DEFAULT 1,
  PRIMARY KEY (metric, entity, time, seq)
) ENGINE = Spider CHARACTER SET utf8mb4 COMMENT 'wrapper "mysql", table "kpi_measurements"'
PARTITION BY RANGE COLUMNS (entity) (
  PARTITION node1 VALUES LESS THAN ('K')      COMMENT 'srv "kpi_node1"',
  PARTITION node2 VALUES LESS THAN (MAXVALUE) COMMENT 'srv "kpi_node2"'
);
