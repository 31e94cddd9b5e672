-- Run on each data node, in an empty database. A node holds measurements only.
CREATE TABLE kpi_measurements (
  metric VARBINARY(512) NOT NULL CHECK (metric <> ''),
  entity VARBINARY(512) NOT NULL CHECK (entity <> ''),
  time   DATETIME(6) NOT NULL CHECK (YEAR(time) > 0 AND MONTH(time) > 0 AND DAYOFMONTH(time) > 0),
  seq    INT NOT NULL DEFAULT 0,
  value  DOUBLE,
  weight DOUBLE DEFAULT 1,
  PRIMARY KEY (metric, entity, time, seq)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;
