CREATE TABLE "Price Lists" (tenant INTEGER, "Item No" INTEGER, "Item Name" VARCHAR(20), "Brand" VARCHAR(20), PRIMARY KEY (tenant, "Item No"));
INSERT INTO "Price Lists" VALUES (1, 1, 'Sencha', 'Leaf'), (2, 1, 'Mocha', 'Bean');
CREATE TABLE "Sales Invoices" (tenant INTEGER, "Invoice No" INTEGER, "Invoice: Date ${x}" DATE, "Channel" VARCHAR(9), "Amount" REAL, PRIMARY KEY (tenant, "Invoice No"));
INSERT INTO "Sales Invoices" VALUES (1, 1, '2024-01-01', 'web', 17), (2, 1, '2024-02-01', 'shop', 30);
CREATE TABLE "Invoice Lines" (tenant INTEGER, "Invoice No" INTEGER, "Item No" INTEGER, "Unit Price" FLOAT4, "Qty" INTEGER, "Discount" FLOAT4, "Amount" REAL,
  FOREIGN KEY (tenant, "Invoice No") REFERENCES "Sales Invoices" (tenant, "Invoice No"), FOREIGN KEY (tenant, "Item No") REFERENCES "Price Lists" (tenant, "Item No"));
INSERT INTO "Invoice Lines" VALUES (1, 1, 1, 10.1, 2, 0.15, 17), (2, 1, 1, 10, 3, NULL, 30), (2, 1, NULL, 1, 1, 0, 1);
