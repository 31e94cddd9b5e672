ALTER TABLE kpi_metrics ADD is_row_count BOOLEAN;

CREATE TABLE IF NOT EXISTS kpi_dimensions (
  metric        TEXT NOT NULL PRIMARY KEY CHECK (metric <> ''),
  dimensions    TEXT NOT NULL,
  leading_count INTEGER NOT NULL DEFAULT 0,
  entity_name   TEXT,
  CONSTRAINT "dimensions is a JSON array" CHECK (json_valid(dimensions) AND json_type(dimensions) = 'array')
) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS kpi_labels (
  metric TEXT NOT NULL,
  entity TEXT NOT NULL,
  time   TEXT NOT NULL,
  seq    INTEGER NOT NULL DEFAULT 0,
  labels TEXT NOT NULL,
  PRIMARY KEY (metric, entity, time, seq),
  CONSTRAINT "time is YYYY-MM-DD[ HH:MM:SS[.ffffff]] in UTC"
    CHECK (date(substr(time, 1, 10)) IS substr(time, 1, 10) AND (length(time) = 10 OR substr(time, 11, 1) = ' ')),
  CONSTRAINT "labels is a JSON object" CHECK (json_valid(labels) AND json_type(labels) = 'object')
) WITHOUT ROWID;

UPDATE kpi_schema SET version = 2;
