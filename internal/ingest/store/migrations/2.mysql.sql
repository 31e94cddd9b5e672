-- MySQL commits each of these alone, so each can be run again after a crash.
-- Only MariaDB has ADD COLUMN IF NOT EXISTS.
SET @add_column = IF(
  EXISTS (SELECT 1 FROM information_schema.COLUMNS
          WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'kpi_metrics' AND COLUMN_NAME = 'is_row_count'),
  'DO 0', 'ALTER TABLE kpi_metrics ADD is_row_count BOOLEAN');

PREPARE add_column FROM @add_column;

EXECUTE add_column;

DEALLOCATE PREPARE add_column;

CREATE TABLE IF NOT EXISTS kpi_dimensions (
  metric        VARBINARY(512) NOT NULL PRIMARY KEY CHECK (metric <> ''),
  dimensions    MEDIUMTEXT NOT NULL CHECK (JSON_VALID(dimensions) AND JSON_TYPE(dimensions) = 'ARRAY'),
  leading_count INT NOT NULL DEFAULT 0,
  entity_name   TEXT
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS kpi_labels (
  metric VARBINARY(512) NOT NULL,
  entity VARBINARY(512) NOT NULL,
  time   DATETIME(6) NOT NULL,
  seq    INT NOT NULL DEFAULT 0,
  labels MEDIUMTEXT NOT NULL CHECK (JSON_VALID(labels) AND JSON_TYPE(labels) = 'OBJECT'),
  PRIMARY KEY (metric, entity, time, seq)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

UPDATE kpi_schema SET version = 2;
