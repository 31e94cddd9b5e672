CREATE TABLE sales (day DATE, site TEXT, qty INTEGER);
INSERT INTO sales VALUES ('2024-01-01', 'N', 1), ('2024-01-01', NULL, 2), ('2024-01-02', 'N', 3), ('2024-01-02', '', 4);
CREATE TABLE visits (day DATE, shop_id INTEGER, people INTEGER);
INSERT INTO visits VALUES ('2024-01-01', 7, 1), ('2024-01-01', NULL, 2), ('2024-01-02', 7, 3);
