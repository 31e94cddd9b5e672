CREATE TABLE country (country_id INTEGER PRIMARY KEY, country VARCHAR(50), last_update TIMESTAMP NULL);
INSERT INTO country VALUES (1, 'Peru', '2020-01-01 04:00:00'), (2, 'Chad', '2020-01-01 04:00:00');
CREATE TABLE city (city_id INTEGER PRIMARY KEY, city VARCHAR(50), country_id INTEGER, last_update TIMESTAMP NULL);
INSERT INTO city VALUES (1, 'Lima', 1, '2020-01-01 04:00:00'), (2, 'Cusco', 1, '2020-01-01 04:00:00'), (3, 'Sarh', 2, '2020-01-01 04:00:00');
CREATE TABLE address (address_id INTEGER PRIMARY KEY, address VARCHAR(50), city_id INTEGER, postal_code VARCHAR(9), phone VARCHAR(20));
INSERT INTO address VALUES (1, '1 High St', 1, '35200', '14033335568'), (2, '2 Low St', 2, '17886', '6172235589'), (3, '3 Mid St', 3, '83579', '28303384290');
CREATE TABLE store (store_id INTEGER PRIMARY KEY, manager_staff_id INTEGER, address_id INTEGER);
INSERT INTO store VALUES (1, 1, 1), (2, 2, 3);
CREATE TABLE staff (staff_id INTEGER PRIMARY KEY, first_name VARCHAR(20), last_name VARCHAR(20), store_id INTEGER, password VARCHAR(40));
INSERT INTO staff VALUES (1, 'Mo', 'Hill', 1, 'hunter2'), (2, 'Jo', 'Dale', 2, 'hunter2');
CREATE TABLE customer (customer_id INTEGER PRIMARY KEY, first_name VARCHAR(20), last_name VARCHAR(20), email VARCHAR(40), address_id INTEGER, create_date DATE);
INSERT INTO customer VALUES (1, 'Ann', 'Lee', 'a@example.com', 1, '2020-01-01'), (2, 'Bo', 'Lee', 'b@example.com', 2, '2020-01-02'), (3, 'Cy', 'Orr', 'c@example.com', 3, '2020-01-02');
CREATE TABLE film (film_id INTEGER PRIMARY KEY, title VARCHAR(50), release_year INTEGER, rental_rate DECIMAL(4, 2), rating VARCHAR(9), last_update TIMESTAMP NULL);
INSERT INTO film VALUES (1, 'Up North', 2006, 0.99, 'G', '2020-01-01 04:00:00'), (2, 'Down South', 2006, 2.99, 'R', '2020-01-01 04:00:00');
CREATE TABLE category (category_id INTEGER PRIMARY KEY, name VARCHAR(20));
INSERT INTO category VALUES (1, 'Drama'), (2, 'Travel');
CREATE TABLE film_category (film_id INTEGER, category_id INTEGER, last_update TIMESTAMP NULL, PRIMARY KEY (film_id, category_id));
INSERT INTO film_category VALUES (1, 1, '2020-01-01 04:00:00'), (1, 2, '2020-01-01 04:00:00'), (2, 2, '2020-01-01 04:00:00');
CREATE TABLE inventory (inventory_id INTEGER PRIMARY KEY, film_id INTEGER, store_id INTEGER, last_update TIMESTAMP NULL);
INSERT INTO inventory VALUES (1, 1, 1, '2020-01-01 04:00:00'), (2, 1, 2, '2020-01-01 04:00:00'), (3, 2, 2, '2020-01-01 04:00:00');
CREATE TABLE rental (rental_id INTEGER PRIMARY KEY, rental_date TIMESTAMP NULL, inventory_id INTEGER, customer_id INTEGER, return_date TIMESTAMP NULL,
  staff_id INTEGER, last_update TIMESTAMP NULL, UNIQUE (rental_date, inventory_id, customer_id));
INSERT INTO rental VALUES (1, '2020-02-01 10:00:00', 1, 1, '2020-02-03 10:00:00', 1, '2020-03-01 04:00:00'), (2, '2020-02-01 11:00:00', 2, 2, NULL, 2, '2020-03-01 04:00:00'),
  (3, '2020-02-02 12:00:00', 3, 3, '2020-02-04 10:00:00', 2, '2020-03-01 04:00:00'), (4, '2020-02-05 12:00:00', 3, 1, NULL, 1, '2020-03-01 04:00:00');
CREATE TABLE payment (payment_id INTEGER PRIMARY KEY, customer_id INTEGER, staff_id INTEGER, rental_id INTEGER, amount DECIMAL(5, 2), payment_date TIMESTAMP NULL);
INSERT INTO payment VALUES (1, 1, 1, 1, 1.5, '2020-02-01 10:00:00'), (2, 2, 2, 2, 2, '2020-02-01 11:00:00'), (3, 3, 2, 3, 4, '2020-02-02 12:00:00'),
  (4, 1, 1, NULL, 8, '2020-02-06 09:00:00');
