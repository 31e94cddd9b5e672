CREATE TABLE django_migrations (id INTEGER PRIMARY KEY, app VARCHAR(20), name VARCHAR(40), applied TIMESTAMP NULL);
INSERT INTO django_migrations VALUES (1, 'shop', '0001_initial', '2024-01-01 09:00:00'), (2, 'shop', '0002_more', '2024-01-02 09:00:00');
CREATE TABLE auth_user (id INTEGER PRIMARY KEY, password VARCHAR(99), username VARCHAR(20), email VARCHAR(40), last_login TIMESTAMP NULL, date_joined TIMESTAMP NULL);
INSERT INTO auth_user VALUES (1, 'hunter2', 'ann', 'a@example.com', '2024-03-01 09:00:00', '2024-01-01 09:00:00'), (2, 'hunter2', 'bo', 'b@example.com', NULL, '2024-01-03 09:00:00');
CREATE TABLE shop_category (id INTEGER PRIMARY KEY, name VARCHAR(20), parent_id INTEGER, position INTEGER, created_at TIMESTAMP NULL);
INSERT INTO shop_category VALUES (1, 'Drinks', NULL, 1, '2024-01-01 09:00:00'), (2, 'Tea', 1, 2, '2024-01-01 09:00:01'), (3, 'Coffee', 1, 3, '2024-01-01 09:00:02');
CREATE TABLE shop_product (id INTEGER PRIMARY KEY, name VARCHAR(20), category_id INTEGER, price DECIMAL(8, 2), created_at TIMESTAMP NULL);
INSERT INTO shop_product VALUES (1, 'Sencha', 2, 4.5, '2024-01-01 09:00:00'), (2, 'Mocha', 3, 10, '2024-01-01 09:00:01'), (3, 'Assam', 2, 3, '2024-01-01 09:00:02');
CREATE TABLE shop_order (id INTEGER PRIMARY KEY, user_id INTEGER, status INTEGER, is_gift BOOLEAN, total DECIMAL(8, 2), lock_version INTEGER,
  updated_at TIMESTAMP NULL, created_at TIMESTAMP NULL, deleted_at TIMESTAMP NULL);
INSERT INTO shop_order VALUES (1, 1, 2, FALSE, 19, 3, '2024-03-01 09:00:00', '2024-02-01 09:00:00', NULL), (2, 2, 0, TRUE, 3, 1, '2024-03-01 09:00:00', '2024-02-02 10:00:00', NULL),
  (3, 1, 2, FALSE, 10, 2, '2024-03-01 09:00:00', '2024-02-03 11:00:00', '2024-03-01 09:00:00');
CREATE TABLE shop_orderitem (id INTEGER PRIMARY KEY, order_id INTEGER, product_id INTEGER, quantity INTEGER, created_at TIMESTAMP NULL);
INSERT INTO shop_orderitem VALUES (1, 1, 1, 2, '2024-01-31 09:00:00'), (2, 1, 2, 1, '2024-01-31 09:01:00'), (3, 2, 3, 1, '2024-02-02 09:00:00'), (4, 3, 2, 1, '2024-02-03 09:00:00');
