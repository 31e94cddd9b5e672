CREATE TABLE res_users (id INTEGER PRIMARY KEY, login VARCHAR(20), password VARCHAR(20));
INSERT INTO res_users VALUES (1, 'admin', 'hunter2'), (2, 'clerk', 'hunter2');
CREATE TABLE res_country (id INTEGER PRIMARY KEY, name VARCHAR(20), phone_code INTEGER, create_date TIMESTAMP NULL);
INSERT INTO res_country VALUES (1, 'Belgium', 32, '2023-01-01 08:00:00'), (2, 'Spain', 34, '2023-01-01 08:00:00');
CREATE TABLE res_partner (id INTEGER PRIMARY KEY, name VARCHAR(20), country_id INTEGER, color INTEGER, create_date TIMESTAMP NULL, FOREIGN KEY (country_id) REFERENCES res_country (id));
INSERT INTO res_partner VALUES (1, 'Azure', 1, 3, '2023-01-01 08:00:00'), (2, 'Deco', 2, 4, '2023-01-01 08:00:00');
CREATE TABLE product_category (id INTEGER PRIMARY KEY, name VARCHAR(20));
INSERT INTO product_category VALUES (1, 'Desks'), (2, 'Lamps');
CREATE TABLE product_template (id INTEGER PRIMARY KEY, name VARCHAR(20), categ_id INTEGER, list_price DECIMAL(8, 2), create_date TIMESTAMP NULL,
  FOREIGN KEY (categ_id) REFERENCES product_category (id));
INSERT INTO product_template VALUES (1, 'Corner desk', 1, 100, '2023-01-01 08:00:00'), (2, 'Arc lamp', 2, 20, '2023-01-01 08:00:00');
CREATE TABLE product_product (id INTEGER PRIMARY KEY, product_tmpl_id INTEGER, weight REAL, create_date TIMESTAMP NULL, FOREIGN KEY (product_tmpl_id) REFERENCES product_template (id));
INSERT INTO product_product VALUES (1, 1, 9.5, '2023-01-01 08:00:00'), (2, 2, 1.5, '2023-01-01 08:00:00');
CREATE TABLE sale_order (id INTEGER PRIMARY KEY, name VARCHAR(9), partner_id INTEGER, create_uid INTEGER, state VARCHAR(9), amount_total DECIMAL(9, 2),
  create_date TIMESTAMP NULL, date_order TIMESTAMP NULL, write_date TIMESTAMP NULL, FOREIGN KEY (partner_id) REFERENCES res_partner (id), FOREIGN KEY (create_uid) REFERENCES res_users (id));
INSERT INTO sale_order VALUES (1, 'S00001', 1, 1, 'sale', 200, '2024-01-01 08:00:00', '2024-01-02 08:00:00', '2024-01-09 08:00:00'),
  (2, 'S00002', 2, 2, 'draft', 40, '2024-01-01 09:00:00', '2024-01-03 08:00:00', '2024-01-09 08:00:00');
CREATE TABLE sale_order_line (id INTEGER PRIMARY KEY, order_id INTEGER, sequence INTEGER, product_id INTEGER, price_unit DECIMAL(8, 2), product_uom_qty DECIMAL(8, 2),
  discount DECIMAL(5, 2), price_subtotal DECIMAL(9, 2), create_date TIMESTAMP NULL, FOREIGN KEY (order_id) REFERENCES sale_order (id), FOREIGN KEY (product_id) REFERENCES product_product (id));
INSERT INTO sale_order_line VALUES (1, 1, 10, 1, 100, 2, 10, 180, '2024-01-01 08:00:00'), (2, 1, 11, 2, 20, 1, 0, 20, '2024-01-01 08:00:00'), (3, 2, 10, 2, 20, 2, 0, 40, '2024-01-01 09:00:00');
CREATE TABLE sale_order_grid (id INTEGER PRIMARY KEY, state VARCHAR(9), customer_id INTEGER, amount_total DECIMAL(9, 2), create_date TIMESTAMP NULL);
INSERT INTO sale_order_grid VALUES (1, 'sale', 1, 200, '2024-01-01 08:00:00'), (2, 'draft', 2, 40, '2024-01-01 09:00:00');
CREATE TABLE ir_cron (id INTEGER PRIMARY KEY, interval_days INTEGER, nextcall TIMESTAMP NULL);
INSERT INTO ir_cron VALUES (1, 7, '2024-01-01 08:00:00'), (2, 3, '2024-01-02 09:00:00');
