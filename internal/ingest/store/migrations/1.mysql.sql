-- MySQL commits each of these alone, so each can be run again after a crash.
-- A table that is already there, such as a Spider table, is kept.
CREATE TABLE IF NOT EXISTS kpi_schema (
  version INT NOT NULL PRIMARY KEY
) ENGINE = InnoDB;

CREATE TABLE IF NOT EXISTS kpi_metrics (
  metric        VARBINARY(512) NOT NULL PRIMARY KEY CHECK (metric <> ''),
  name          TEXT,
  unit          TEXT,
  description   TEXT,
  category      TEXT,
  rollup        TEXT,
  combine       TEXT,
  target_min    DOUBLE,
  target_max    DOUBLE,
  cadence       TEXT,
  time_kind     VARCHAR(7) NOT NULL DEFAULT 'instant' CHECK (time_kind IN ('instant', 'date')),
  empty_is_zero BOOLEAN,
  default_from  TEXT
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS kpi_entities (
  entity VARBINARY(512) NOT NULL PRIMARY KEY CHECK (entity <> ''),
  name   TEXT
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS kpi_groups (
  id             BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  classification VARBINARY(512) NOT NULL CHECK (classification <> ''),
  group_key      VARBINARY(512) NOT NULL CHECK (group_key <> ''),
  name           TEXT,
  UNIQUE (classification, group_key)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS kpi_group_members (
  classification VARBINARY(512) NOT NULL CHECK (classification <> ''),
  group_key      VARBINARY(512) NOT NULL CHECK (group_key <> ''),
  entity         VARBINARY(512) NOT NULL CHECK (entity <> ''),
  PRIMARY KEY (classification, group_key, entity)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

CREATE TABLE IF NOT EXISTS kpi_measurements (
  metric VARBINARY(512) NOT NULL CHECK (metric <> ''),
  entity VARBINARY(512) NOT NULL CHECK (entity <> ''),
  time   DATETIME(6) NOT NULL CHECK (YEAR(time) > 0 AND MONTH(time) > 0 AND DAYOFMONTH(time) > 0),
  seq    INT NOT NULL DEFAULT 0,
  value  DOUBLE,
  weight DOUBLE DEFAULT 1,
  PRIMARY KEY (metric, entity, time, seq)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

INSERT INTO kpi_schema (version) VALUES (1);
