CREATE TABLE weather (day TIMESTAMP NULL, sky VARCHAR(9), high REAL);
INSERT INTO weather VALUES ('2020-03-01 00:00:00', 'sun', 9), ('2020-03-02 00:00:00', 'sun', 11), ('2020-03-03 00:00:00', 'rain', 12),
  ('2020-03-04 00:00:00', 'sun', 8), ('2020-03-05 00:00:00', 'rain', 7);
CREATE TABLE steps (day DATE, person VARCHAR(9), metric VARCHAR(9), total INTEGER);
INSERT INTO steps VALUES ('2020-03-01', 'Ann', 'walked', 900), ('2020-03-02', 'Ann', 'walked', 700);
CREATE TABLE steps_copy AS SELECT * FROM steps;
