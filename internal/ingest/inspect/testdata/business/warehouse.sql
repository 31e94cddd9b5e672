CREATE TABLE dim_date (date_key INTEGER PRIMARY KEY, full_date DATE, month_name VARCHAR(9), day_of_week INTEGER, fiscal_week INTEGER);
INSERT INTO dim_date VALUES (1, '2024-01-31', 'January', 3, 5), (2, '2024-02-01', 'February', 4, 5), (3, '2024-02-02', 'February', 5, 5);
CREATE TABLE dim_store (store_key INTEGER PRIMARY KEY, store_name VARCHAR(20), region VARCHAR(9), opened DATE, floor_area REAL);
INSERT INTO dim_store VALUES (1, 'Harbour', 'North', '2001-05-01', 20.5), (2, 'Airport', 'South', '2012-09-09', 31);
CREATE TABLE dim_product (product_key INTEGER PRIMARY KEY, product_name VARCHAR(20), category VARCHAR(9), list_price DECIMAL(6, 2), valid_from DATE);
INSERT INTO dim_product VALUES (1, 'Sencha', 'Tea', 4, '2020-01-01'), (2, 'Mocha', 'Coffee', 9, '2020-01-01');
CREATE TABLE fact_sales (ship_date_key INTEGER, order_date_key INTEGER, store_key INTEGER, product_key INTEGER, units INTEGER, sales_amount DECIMAL(9, 2));
INSERT INTO fact_sales VALUES (2, 1, 1, 1, 1, 4), (3, 1, 1, 2, 2, 18), (3, 1, 2, 1, 3, 12), (3, 2, 1, 1, 4, 16);
