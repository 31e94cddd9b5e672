CREATE TABLE regions (id INTEGER PRIMARY KEY, name VARCHAR(40));
INSERT INTO regions VALUES (1, 'North'), (2, 'South');
CREATE TABLE shops (id INTEGER PRIMARY KEY, title VARCHAR(40), region_id INTEGER, format VARCHAR(20), opened DATE, floor_area REAL,
  api_token VARCHAR(20), FOREIGN KEY (region_id) REFERENCES regions (id));
INSERT INTO shops VALUES (1, 'Harbour', 1, 'kiosk', '2001-05-01', 20.5, 'hunter2'), (2, 'Old Town', 1, 'hall', '2005-01-01', 800, 'hunter2'),
  (3, 'Airport', 2, 'kiosk', '2012-09-09', 31, 'hunter3');
CREATE TABLE "Daily Sales" (id INTEGER PRIMARY KEY, created_at TIMESTAMP NULL, "Sale Date" DATE, shop_id INTEGER, cashier_id INTEGER,
  "net: #1, ${all}" DECIMAL(10, 2), "order" INTEGER, refunds REAL, notes TEXT);
INSERT INTO "Daily Sales" VALUES (1, '2020-04-01 03:00:00', '2020-03-01', 1, 7, 10.5, 3, NULL, 'rain'), (2, '2020-04-01 03:00:00', '2020-03-01', 2, 8, 99, 5, NULL, NULL),
  (3, '2020-04-01 03:00:00', '2020-03-02', 1, 9, 20, 4, NULL, NULL), (4, '2020-04-01 03:00:00', '2020-03-02', 3, 7, 1, 1, NULL, NULL);
CREATE TABLE products (product_id INTEGER PRIMARY KEY, name VARCHAR(40));
INSERT INTO products VALUES (1, 'Tea');
CREATE TABLE stock (product_id INTEGER, year INTEGER, month INTEGER, "order" INTEGER);
INSERT INTO stock VALUES (1, 2020, 2, 50), (1, 2020, 3, 40);
CREATE TABLE visits (day VARCHAR(10), people INTEGER);
INSERT INTO visits VALUES ('03/04/2020', 12);
