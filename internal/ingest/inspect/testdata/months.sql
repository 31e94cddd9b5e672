CREATE TABLE kpi (month TEXT, dept TEXT, revenue REAL);
INSERT INTO kpi VALUES ('2024-01', 'A', 1), ('2024-01', 'B', 2), ('2024-02', 'A', 3), ('2024-02', 'B', 4);
CREATE TABLE budget (period INTEGER, planned INTEGER);
INSERT INTO budget VALUES (202312, 202401), (202401, 202402);
CREATE TABLE calls (month TEXT, taken DATE, answered INTEGER);
INSERT INTO calls VALUES ('2024-01', '2024-01-15', 5), ('2024-01', '2024-01-16', 6);
