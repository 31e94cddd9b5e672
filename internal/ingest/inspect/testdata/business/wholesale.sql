CREATE TABLE region (r_regionkey INTEGER, r_name CHAR(25));
INSERT INTO region VALUES (0, 'AFRICA'), (1, 'ASIA');
CREATE TABLE nation (n_nationkey INTEGER PRIMARY KEY, n_name VARCHAR(25), n_regionkey INTEGER);
INSERT INTO nation VALUES (0, 'KENYA', 0), (1, 'JAPAN', 1), (2, 'INDIA', 1);
CREATE TABLE customer (c_custkey INTEGER PRIMARY KEY, c_name VARCHAR(25), c_nationkey INTEGER, c_phone VARCHAR(15), c_acctbal DECIMAL(15, 2), c_mktsegment VARCHAR(10));
INSERT INTO customer VALUES (1, 'Customer#1', 0, '25-989-741', 7.5, 'BUILDING'), (2, 'Customer#2', 1, '23-768-687', 1.5, 'MACHINERY');
CREATE TABLE supplier (s_suppkey INTEGER PRIMARY KEY, s_name VARCHAR(25), s_nationkey INTEGER);
INSERT INTO supplier VALUES (1, 'Supplier#1', 2), (2, 'Supplier#2', 0);
CREATE TABLE part (p_partkey INTEGER PRIMARY KEY, p_name VARCHAR(55), p_brand VARCHAR(10), p_retailprice DECIMAL(15, 2));
INSERT INTO part VALUES (1, 'gold lace', 'Brand#1', 901), (2, 'blue rose', 'Brand#2', 902);
CREATE TABLE partsupp (ps_partkey INTEGER, ps_suppkey INTEGER, ps_availqty INTEGER, PRIMARY KEY (ps_partkey, ps_suppkey));
INSERT INTO partsupp VALUES (1, 1, 5), (1, 2, 6), (2, 1, 7), (2, 2, 8);
CREATE TABLE orders (o_orderkey INTEGER PRIMARY KEY, o_custkey INTEGER, o_orderstatus CHAR(1), o_totalprice DECIMAL(15, 2), o_orderdate DATE);
INSERT INTO orders VALUES (1, 1, 'O', 290, '1996-01-02'), (2, 2, 'F', 40, '1996-12-01');
CREATE TABLE lineitem (l_orderkey INTEGER, l_partkey INTEGER, l_suppkey INTEGER, l_linenumber INTEGER, l_quantity DECIMAL(15, 2), l_extendedprice DECIMAL(15, 2),
  l_discount DECIMAL(15, 2), l_shipdate DATE, l_shipmode VARCHAR(10), PRIMARY KEY (l_orderkey, l_linenumber), FOREIGN KEY (l_partkey, l_suppkey) REFERENCES partsupp (ps_partkey, ps_suppkey));
INSERT INTO lineitem VALUES (1, 1, 1, 1, 17, 100, 0.1, '1996-03-13', 'TRUCK'), (1, 2, 2, 2, 36, 200, 0, '1996-04-12', 'MAIL'), (2, 1, 2, 1, 8, 50, 0.2, '1997-01-28', 'TRUCK');
