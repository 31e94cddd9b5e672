CREATE TABLE cpu (day DATE, host TEXT, value REAL);
INSERT INTO cpu VALUES ('2024-01-01', 'a', 1), ('2024-01-02', 'a', 2);
CREATE TABLE mem (day DATE, host TEXT, value REAL);
INSERT INTO mem VALUES ('2024-01-01', 'a', 3), ('2024-01-02', 'a', 4);
