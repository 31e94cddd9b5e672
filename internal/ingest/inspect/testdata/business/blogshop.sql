CREATE TABLE wp_wc_customer_lookup (customer_id BIGINT PRIMARY KEY, first_name VARCHAR(20), last_name VARCHAR(20), email VARCHAR(40), country VARCHAR(2), postcode VARCHAR(9));
INSERT INTO wp_wc_customer_lookup VALUES (1, 'Ann', 'Lee', 'a@example.com', 'DE', '10115'), (2, 'Bo', 'Orr', 'b@example.com', 'FR', '75001');
CREATE TABLE wp_wc_orders (id BIGINT PRIMARY KEY, status VARCHAR(20), currency VARCHAR(3), total_amount DECIMAL(26, 8), billing_email VARCHAR(40),
  date_created_gmt TIMESTAMP NULL, date_updated_gmt TIMESTAMP NULL, payment_method VARCHAR(20), ip_address VARCHAR(40));
INSERT INTO wp_wc_orders VALUES (11, 'wc-completed', 'EUR', 30, 'a@example.com', '2024-01-01 09:00:00', '2024-01-05 09:00:00', 'card', '192.0.2.1'),
  (12, 'wc-refunded', 'USD', 5, 'b@example.com', '2024-01-02 09:00:00', '2024-01-05 09:00:00', 'cash', '192.0.2.1'),
  (13, 'wc-completed', 'EUR', 7, 'a@example.com', '2024-01-02 19:00:00', '2024-01-05 09:00:00', 'card', '192.0.2.2');
CREATE TABLE wp_wc_order_addresses (id BIGINT PRIMARY KEY, order_id BIGINT, address_type VARCHAR(20), country VARCHAR(2), phone VARCHAR(20));
INSERT INTO wp_wc_order_addresses VALUES (1, 11, 'billing', 'DE', '4930123456'), (2, 11, 'shipping', 'AT', '4930123457');
CREATE TABLE wp_wc_order_product_lookup (order_item_id BIGINT PRIMARY KEY, order_id BIGINT, product_id BIGINT, customer_id BIGINT, date_created TIMESTAMP NULL,
  product_qty INTEGER, product_net_revenue DOUBLE PRECISION);
INSERT INTO wp_wc_order_product_lookup VALUES (1, 11, 7, 1, '2024-01-01 09:00:00', 2, 20), (2, 11, 8, 1, '2024-01-01 09:00:00', 1, 10),
  (3, 12, 7, 2, '2024-01-02 09:00:00', 1, 5), (4, 13, 8, 1, '2024-01-02 19:00:00', 1, 7);
CREATE TABLE wp_actionscheduler_logs (log_id BIGINT PRIMARY KEY, action_id BIGINT, log_date_gmt TIMESTAMP NULL);
INSERT INTO wp_actionscheduler_logs VALUES (1, 1, '2024-01-01 09:00:00'), (2, 1, '2024-01-01 09:00:05');
