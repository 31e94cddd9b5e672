CREATE TABLE productlines ("productLine" VARCHAR(20) PRIMARY KEY, "textDescription" TEXT);
INSERT INTO productlines VALUES ('Ships', 'Small ships for the shelf'), ('Trains', 'Small trains for the floor');
CREATE TABLE products ("productCode" VARCHAR(9) PRIMARY KEY, "productName" VARCHAR(40), "productLine" VARCHAR(20), "quantityInStock" SMALLINT, "buyPrice" DECIMAL(10, 2));
INSERT INTO products VALUES ('S1', 'Ketch', 'Ships', 10, 20), ('S2', 'Yawl', 'Ships', 5, 30), ('T1', 'Tender', 'Trains', 7, 9);
CREATE TABLE employees ("employeeNumber" INTEGER PRIMARY KEY, "lastName" VARCHAR(20), "firstName" VARCHAR(20), extension VARCHAR(9), "reportsTo" INTEGER,
  FOREIGN KEY ("reportsTo") REFERENCES employees ("employeeNumber"));
INSERT INTO employees VALUES (1002, 'Hill', 'Mo', '5800', NULL), (1056, 'Dale', 'Jo', '4611', 1002);
CREATE TABLE customers ("customerNumber" INTEGER PRIMARY KEY, "customerName" VARCHAR(40), country VARCHAR(20), "salesRepEmployeeNumber" INTEGER, "creditLimit" DECIMAL(10, 2));
INSERT INTO customers VALUES (103, 'Atelier', 'France', 1002, 100), (112, 'Signal', 'USA', 1056, 200), (114, 'Toys', 'USA', NULL, 0);
CREATE TABLE orders ("orderNumber" INTEGER PRIMARY KEY, "requiredDate" DATE, "shippedDate" DATE, "orderDate" DATE, status VARCHAR(15), comments TEXT, "customerNumber" INTEGER);
INSERT INTO orders VALUES (1, '2024-01-09', '2024-01-05', '2024-01-01', 'Shipped', 'Call first', 103), (2, '2024-01-09', NULL, '2024-01-02', 'Cancelled', NULL, 103),
  (3, '2024-02-09', '2024-02-05', '2024-02-01', 'Shipped', NULL, 112), (4, '2024-02-09', '2024-02-05', '2024-02-01', 'Shipped', NULL, 114);
CREATE TABLE orderdetails ("orderNumber" INTEGER, "productCode" VARCHAR(9), "quantityOrdered" SMALLINT, "priceEach" SMALLINT, "orderLineNumber" SMALLINT,
  PRIMARY KEY ("orderNumber", "productCode"));
INSERT INTO orderdetails VALUES (1, 'S1', 300, 200, 1), (1, 'T1', 1, 10, 2), (2, 'S2', 2, 40, 1), (3, 'T1', 3, 10, 1), (4, 'X9', 1, 5, 1);
CREATE TABLE payments ("customerNumber" INTEGER, "checkNumber" VARCHAR(20), "paymentDate" DATE, amount DECIMAL(10, 2), PRIMARY KEY ("customerNumber", "checkNumber"));
INSERT INTO payments VALUES (103, 'HQ1', '2024-01-10', 100), (103, 'HQ2', '2024-02-10', 50), (112, 'BO3', '2024-02-10', 30);
