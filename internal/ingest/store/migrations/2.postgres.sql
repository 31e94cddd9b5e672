ALTER TABLE kpi_metrics ADD is_row_count boolean;

CREATE TABLE IF NOT EXISTS kpi_dimensions (
  metric        text COLLATE "C" NOT NULL PRIMARY KEY CHECK (metric <> ''),
  dimensions    json NOT NULL CHECK (json_typeof(dimensions) = 'array'),
  leading_count integer NOT NULL DEFAULT 0,
  entity_name   text
);

CREATE TABLE IF NOT EXISTS kpi_labels (
  metric text COLLATE "C" NOT NULL,
  entity text COLLATE "C" NOT NULL,
  time   timestamptz NOT NULL,
  seq    integer NOT NULL DEFAULT 0,
  labels json NOT NULL CHECK (json_typeof(labels) = 'object'),
  PRIMARY KEY (metric, entity, time, seq)
);

UPDATE kpi_schema SET version = 2;
