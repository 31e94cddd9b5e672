CREATE TABLE sales (day DATE, region TEXT, product TEXT, qty INTEGER);
INSERT INTO sales VALUES ('2024-01-01', 'North', 'Tea', 1), ('2024-01-01', 'North', 'Jam', 2), ('2024-01-01', 'South', 'Tea', 3),
  ('2024-01-01', NULL, 'Tea', 4), ('2024-01-02', 'North', 'Tea', 5);
