CREATE TABLE statistics_meta (id INTEGER PRIMARY KEY, statistic_id VARCHAR(255), source VARCHAR(32), unit_of_measurement VARCHAR(255),
  has_mean BOOLEAN, has_sum BOOLEAN, name VARCHAR(255));
INSERT INTO statistics_meta VALUES (1, 'sensor.hall_temperature', 'recorder', '°C', TRUE, FALSE, NULL), (2, 'sensor.energy', 'recorder', 'kWh', FALSE, TRUE, 'Meter');
CREATE TABLE statistics (id INTEGER PRIMARY KEY, created TIMESTAMP NULL, created_ts DOUBLE PRECISION, metadata_id INTEGER,
  start TIMESTAMP NULL, start_ts DOUBLE PRECISION, mean DOUBLE PRECISION, min DOUBLE PRECISION, max DOUBLE PRECISION,
  state DOUBLE PRECISION, sum DOUBLE PRECISION, UNIQUE (metadata_id, start_ts), FOREIGN KEY (metadata_id) REFERENCES statistics_meta (id));
INSERT INTO statistics VALUES (1, NULL, 1584284410.5, 1, NULL, 1584280800.0, 20.5, 20, 21, NULL, NULL),
  (2, NULL, 1584284410.6, 2, NULL, 1584280800.0, NULL, NULL, NULL, 1200.5, 3), (3, NULL, 1584288010.5, 1, NULL, 1584284400.0, 21, 20, 22, NULL, NULL);
CREATE TABLE statistics_short_term (id INTEGER PRIMARY KEY, created TIMESTAMP NULL, created_ts DOUBLE PRECISION, metadata_id INTEGER,
  start TIMESTAMP NULL, start_ts DOUBLE PRECISION, mean DOUBLE PRECISION, min DOUBLE PRECISION, max DOUBLE PRECISION,
  state DOUBLE PRECISION, sum DOUBLE PRECISION, UNIQUE (metadata_id, start_ts), FOREIGN KEY (metadata_id) REFERENCES statistics_meta (id));
INSERT INTO statistics_short_term VALUES (1, NULL, 1584281110.5, 1, NULL, 1584280800.0, 20.1, 20, 20.2, NULL, NULL);
CREATE TABLE states_meta (metadata_id INTEGER PRIMARY KEY, entity_id VARCHAR(255));
CREATE TABLE states (state_id INTEGER PRIMARY KEY, metadata_id INTEGER, state VARCHAR(255), last_updated_ts DOUBLE PRECISION);
