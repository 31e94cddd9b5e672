CREATE TABLE shops (id INTEGER PRIMARY KEY, name VARCHAR(20), region VARCHAR(20));
INSERT INTO shops VALUES (1, 'Harbour', 'North'), (2, 'Airport', 'South');
CREATE TABLE products (id INTEGER PRIMARY KEY, name VARCHAR(20));
INSERT INTO products VALUES (1, 'Tea'), (2, 'Jam');
CREATE TABLE sales (day DATE, shop_id INTEGER, product_id INTEGER, qty INTEGER);
INSERT INTO sales VALUES ('2024-01-01', 1, 1, 1), ('2024-01-01', 1, 2, 2), ('2024-01-01', 2, 1, 3), ('2024-01-02', 1, 1, 4);
