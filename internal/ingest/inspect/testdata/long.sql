CREATE TABLE observations (taken VARCHAR(30), country VARCHAR(20), city VARCHAR(20), parameter VARCHAR(20), unit VARCHAR(9), value REAL);
INSERT INTO observations VALUES ('2020-03-15T14:00:00Z', 'CH', 'Bern', 'no2', 'ppb', 11), ('2020-03-15T14:00:00Z', 'CH', 'Zürich', 'no2', 'ppb', 19),
  ('2020-03-15T14:00:00Z', 'FR', 'Lyon', 'o3', 'ppb', 30), ('2020-03-15T15:00:00Z', 'CH', 'Bern', 'no2', 'ppb', 12),
  ('2020-03-15T15:00:00Z', 'CH', 'Bern', 'o3', 'ppb', 25);
