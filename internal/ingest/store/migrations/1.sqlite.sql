CREATE TABLE IF NOT EXISTS kpi_schema (
  version INTEGER NOT NULL PRIMARY KEY
);

CREATE TABLE IF NOT EXISTS kpi_metrics (
  metric        TEXT NOT NULL PRIMARY KEY CHECK (metric <> ''),
  name          TEXT,
  unit          TEXT,
  description   TEXT,
  category      TEXT,
  rollup        TEXT,
  combine       TEXT,
  target_min    REAL,
  target_max    REAL,
  cadence       TEXT,
  time_kind     TEXT NOT NULL DEFAULT 'instant' CHECK (time_kind IN ('instant', 'date')),
  empty_is_zero BOOLEAN,
  default_from  TEXT
) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS kpi_entities (
  entity TEXT NOT NULL PRIMARY KEY CHECK (entity <> ''),
  name   TEXT
) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS kpi_groups (
  id             INTEGER PRIMARY KEY,
  classification TEXT NOT NULL CHECK (classification <> ''),
  group_key      TEXT NOT NULL CHECK (group_key <> ''),
  name           TEXT,
  UNIQUE (classification, group_key)
);

CREATE TABLE IF NOT EXISTS kpi_group_members (
  classification TEXT NOT NULL CHECK (classification <> ''),
  group_key      TEXT NOT NULL CHECK (group_key <> ''),
  entity         TEXT NOT NULL CHECK (entity <> ''),
  PRIMARY KEY (classification, group_key, entity)
) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS kpi_measurements (
  metric TEXT NOT NULL,
  entity TEXT NOT NULL,
  time   TEXT NOT NULL,
  seq    INTEGER NOT NULL DEFAULT 0,
  value  REAL,
  weight REAL DEFAULT 1,
  PRIMARY KEY (metric, entity, time, seq),
  CONSTRAINT "metric and entity are text that is not empty"
    CHECK (typeof(metric) = 'text' AND metric <> '' AND typeof(entity) = 'text' AND entity <> ''),
  -- Adding no days turns 30 February and 24:00 into other text.
  CONSTRAINT "time is YYYY-MM-DD[ HH:MM:SS[.ffffff]] in UTC"
    CHECK (typeof(time) = 'text' AND time >= '0001' AND CASE
      WHEN length(time) = 10 THEN date(time || ' 00:00', '+0 days') IS time
      ELSE datetime(substr(time, 1, 19), '+0 days') IS substr(time, 1, 19)
        AND (length(time) = 19 OR length(time) <= 26
          AND substr(time, 20) GLOB '.[0-9]*' AND substr(time, 21) NOT GLOB '*[^0-9]*')
    END),
  CONSTRAINT "seq is a whole number" CHECK (typeof(seq) = 'integer'),
  CONSTRAINT "value and weight are numbers or NULL"
    CHECK (typeof(value) NOT IN ('text', 'blob') AND typeof(weight) NOT IN ('text', 'blob'))
) WITHOUT ROWID;

INSERT INTO kpi_schema (version) VALUES (1);
