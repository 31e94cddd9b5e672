package inspect_test

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/app/config"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

// business is a database and what inspect wrote for it.
type business struct {
	engine database.Engine
	url    string
	text   string
	config config.Config
}

func inspectBusiness(t *testing.T, engine database.Engine, url string) business {
	t.Helper()
	text, _ := inspected(t, url)
	path := filepath.Join(t.TempDir(), "kpiserver.yaml")
	check(t, os.WriteFile(path, []byte(text), 0o600))
	c, err := config.Load(path, func(string) (string, bool) { return testdb.Password, true })
	check(t, err)
	return business{engine: engine, url: url, text: text, config: c}
}

func keysOf(table sqlsource.Table) []string {
	if table.Count == "" {
		return table.Metrics
	}
	return append(slices.Clone(table.Metrics), table.Count)
}

// metrics returns every key, with a + after each that has rollup: sum.
func (b business) metrics() []string {
	var keys []string
	for _, table := range b.config.Sources[0].Tables {
		for _, key := range keysOf(table) {
			if rule := b.config.Metrics[key]["rollup"]; rule != nil && rule.Text == "sum" {
				key += "+"
			}
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func (b business) tableOf(t *testing.T, metric string) sqlsource.Table {
	t.Helper()
	for _, table := range b.config.Sources[0].Tables {
		if slices.Contains(keysOf(table), metric) {
			return table
		}
	}
	t.Fatalf("there is no metric %s", metric)
	return sqlsource.Table{}
}

func (b business) dimensions(t *testing.T, metric string) []string {
	t.Helper()
	var names []string
	for _, d := range b.tableOf(t, metric).Dimensions {
		names = append(names, cmp.Or(d.Name, d.Column))
	}
	return names
}

// sums answers "METRIC by DIMENSION" as "Jam 40, Tea 60", with the groups' names.
func (b business) sums(t *testing.T, question string) string {
	t.Helper()
	metric, by, _ := strings.Cut(question, " by ")
	table := b.tableOf(t, metric)
	i := slices.Index(b.dimensions(t, metric), by)
	if i < 0 {
		t.Fatalf("%s has no dimension %s", metric, by)
	}
	d, quote := table.Dimensions[i], b.engine.Quote
	from, value := "("+table.Query+") mapped", "SUM("+quote(metric)+")"
	if table.Query == "" {
		from = quote(table.Table)
	}
	if metric == table.Count {
		value = "COUNT(*)"
	}
	name := quote(cmp.Or(d.Label, d.Column))
	var groups []string
	for _, row := range testdb.Rows(t, b.url, fmt.Sprintf("SELECT %s, %s FROM %s GROUP BY %[1]s, %[4]s", name, value, from, quote(d.Column))) {
		group, sum, _ := strings.Cut(row, "|")
		number, err := strconv.ParseFloat(sum, 64)
		check(t, err)
		groups = append(groups, fmt.Sprintf("%s %.11g", cmp.Or(strings.TrimSpace(group), "(none)"), number))
	}
	slices.Sort(groups)
	return strings.Join(groups, ", ")
}

func (b business) wantSums(t *testing.T, want map[string]string) {
	t.Helper()
	for _, question := range slices.Sorted(maps.Keys(want)) {
		if got := b.sums(t, question); got != want[question] {
			t.Errorf("%s: got %s, want %s", question, got, want[question])
		}
	}
}

func (b business) wantSaid(t *testing.T, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(b.text, part) {
			t.Errorf("it does not say %q", part)
		}
	}
}

func TestBusinessSchemas(t *testing.T) {
	for name, c := range map[string]struct {
		metrics []string
		sums    map[string]string
		says    []string
	}{
		"rentals": {
			metrics: []string{"amount+", "payments", "rentals", "new_customers"},
			sums: map[string]string{
				"amount by customer_country": "Chad 4, Peru 11.5",
				"amount by film":             "(none) 8, Down South 4, Up North 3.5",
				"rentals by staff":           "Jo Dale 2, Mo Hill 2",
				"new_customers by country":   "Chad 1, Peru 2",
			},
			says: []string{"event at rental_date", "film_category (it pairs rows many to many"},
		},
		"models": {
			metrics: []string{"revenue+", "quantityOrdered+", "priceEach", "orderdetails", "orders", "amount+", "payments"},
			sums: map[string]string{
				"revenue by product_line":       "(none) 5, Ships 60080, Trains 40",
				"revenue by order_status":       "Cancelled 80, Shipped 60045",
				"revenue by customer_sales_rep": "(none) 5, Jo Dale 30, Mo Hill 60090",
				"amount by customer":            "Atelier 150, Signal 30",
			},
			says: []string{"event at orders.orderDate", "revenue is priceEach × quantityOrdered."},
		},
		"webshop": {
			metrics: []string{"revenue+", "quantity+", "shop_orderitems", "total+", "shop_orders", "new_auth_users"},
			sums:    map[string]string{"revenue by category": "Coffee 20, Tea 12", "total by user": "ann 29, bo 3", "shop_orders by status": "0 1, 2 2"},
			says:    []string{"event at shop_order.created_at", "the present price", "shop_order.deleted_at", "django_migrations (it seems to be"},
		},
		"blogshop": {
			metrics: []string{"total_amount+", "wp_wc_orders", "product_qty+", "product_net_revenue+", "wp_wc_order_products"},
			sums:    map[string]string{"product_net_revenue by customer_country": "DE 37, FR 5", "total_amount by payment_method": "card 37, cash 5"},
			says:    []string{"several currencies", "wp_wc_order_addresses (it has no numbers, and may have several labels"},
		},
		"erp": {
			metrics: []string{
				"gross_revenue+", "price_unit", "product_uom_qty+", "discount", "price_subtotal+", "sale_order_lines", "amount_total+", "sale_orders",
			},
			sums: map[string]string{"price_subtotal by category": "Desks 180, Lamps 60", "amount_total by partner_country": "Belgium 200, Spain 40"},
			says: []string{"event at sale_order.date_order", "discount is not taken off", "sale_order_grid (its name says that it copies"},
		},
		"wholesale": {
			metrics: []string{"revenue+", "quantity+", "extendedprice+", "discount", "lineitems", "totalprice+", "orders"},
			sums:    map[string]string{"revenue by customer_region": "AFRICA 290, ASIA 40", "revenue by supplier_nation": "INDIA 90, KENYA 240"},
			says:    []string{"region.r_regionkey is unique now, but no index keeps it so"},
		},
		"helpdesk": {
			metrics: []string{"tickets", "minutes+", "time_entries"},
			sums: map[string]string{
				"tickets by status":            "Open 1, Solved 2",
				"tickets by requester":         "Ann 1, Ann 2",
				"tickets by requester_country": "Chad 1, Peru 2",
				"tickets by assignee_country":  "(none) 1, Chad 2",
				"minutes by team":              "Billing 5, Network 45",
			},
			says: []string{"event at created_at", "Not taken for metrics or dimensions: subject, callback_phone."},
		},
		"warehouse": {
			metrics: []string{"units+", "sales_amount+", "fact_sales"},
			sums:    map[string]string{"sales_amount by store_region": "North 38, South 12", "units by category": "Coffee 2, Tea 8"},
			says:    []string{"event at order_date_key", "time: {column: full_date, format: date}", "dim_date (it only gives dates"},
		},
		"tenants": {
			metrics: []string{
				"revenue+", "Unit Price", "Qty+", "Discount", "Invoice Lines.Amount+", "invoice_lines", "Sales Invoices.Amount+", "sales_invoices",
			},
			sums: map[string]string{"revenue by item": "(none) 1, Mocha 30, Sencha 17.17", "invoice_lines by invoice": "1/1 1, 2/1 2"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
				b := inspectBusiness(t, engine.Engine, build(t, engine, "business/"+name))
				wantLines(t, b.metrics(), c.metrics...)
				b.wantSums(t, c.sums)
				b.wantSaid(t, c.says...)
				b.wantEveryTableNamed(t, "business/"+name)
			})
		})
	}
}

// wantEveryTableNamed checks that each table of a script is either mapped or said to be left out.
func (b business) wantEveryTableNamed(t *testing.T, script string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", script+".sql"))
	check(t, err)
	_, leftOut, _ := strings.Cut(b.text, "Left out:")
	for _, definition := range strings.Split(string(text), "CREATE TABLE ")[1:] {
		name, _, _ := strings.Cut(definition, " (")
		name = strings.Trim(name, `"`)
		isMapped := slices.ContainsFunc(b.config.Sources[0].Tables, func(m sqlsource.Table) bool { return cmp.Or(m.Table, m.Name) == name })
		isListed := strings.Contains(leftOut, " "+name+",") || strings.Contains(leftOut, " "+name+" (")
		if isMapped == isListed {
			t.Errorf("%s is mapped: %v, and listed as left out: %v", name, isMapped, isListed)
		}
	}
}

func TestMetricsGetNamesForTitles(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url,
		"CREATE TABLE order_lines (day DATE, customer_id INTEGER, UnitPrice REAL, Quantity INTEGER, tax_USD REAL, fee REAL)",
		"INSERT INTO order_lines VALUES ('2024-01-01', 1, 2.5, 2, 0.5, 1.5), ('2024-01-02', 1, 4.5, 3, 0.7, 2.5)",
		"CREATE TABLE payments (day DATE, customer_id INTEGER, fee REAL)",
		"INSERT INTO payments VALUES ('2024-01-01', 1, 0.5), ('2024-01-03', 1, 1.5)")
	var got []string
	for key, settings := range inspectBusiness(t, database.SQLite, url).config.Metrics {
		if name := settings["name"]; name != nil {
			got = append(got, key+": "+name.Text)
		}
	}
	slices.Sort(got)
	wantLines(t, got, "revenue: Revenue", "UnitPrice: Unit price", "tax_USD: Tax USD", "order_lines: Order lines", "payments: Payments",
		"order_lines.fee: Fee (order lines)", "payments.fee: Fee (payments)")
}

func TestCustomersWhoSeldomReturnAreADimension(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE orders (ts INTEGER, customer TEXT, amount REAL)",
		"WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 299) "+
			"INSERT INTO orders SELECT 1700000000 + i * 61, 'k' || (i % 280), i + 0.5 FROM n")
	wantLines(t, inspectBusiness(t, database.SQLite, url).dimensions(t, "amount"), "customer")
}

func TestOnlyManyToOneIsFollowed(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url,
		"CREATE TABLE customers (customer_id INTEGER, version INTEGER, segment TEXT, PRIMARY KEY (customer_id, version))",
		"INSERT INTO customers VALUES (1, 1, 'small'), (1, 2, 'large'), (2, 1, 'small')",
		"CREATE TABLE shops (id INTEGER, region TEXT)",
		"INSERT INTO shops VALUES (1, 'North'), (1, 'South')",
		"CREATE TABLE orders (id INTEGER PRIMARY KEY, placed DATE, status TEXT, customer_id INTEGER)",
		"INSERT INTO orders VALUES (1, '2024-01-01', 'paid', 1), (2, '2024-01-02', 'void', 1)",
		"CREATE TABLE payments (paid DATE, customer_id INTEGER REFERENCES customers (customer_id), shop_id INTEGER, amount REAL)",
		"INSERT INTO payments VALUES ('2024-01-01', 1, 1, 10), ('2024-01-02', 1, 1, 20), ('2024-01-03', 2, 1, 5)")
	b := inspectBusiness(t, database.SQLite, url)
	wantLines(t, slices.Sorted(slices.Values(b.dimensions(t, "amount"))), "customer", "shop")
	b.wantSums(t, map[string]string{"amount by customer": "1 30, 2 5"})
}

func TestNumbersThatReachSomeoneAreNoMetrics(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		testdb.Exec(t, url,
			"CREATE TABLE crew (id INTEGER PRIMARY KEY, hired DATE, extension INTEGER, home_phone BIGINT, postcode INTEGER, boss INTEGER, "+
				"salary REAL, FOREIGN KEY (boss) REFERENCES crew (id))",
			"INSERT INTO crew VALUES (1, '2020-01-01', 5467, 15550100001, 10115, NULL, 9), (2, '2021-01-01', 3457, 15550100002, 75001, 1, 7)",
			"CREATE TABLE contacts (day DATE, phone INTEGER, chat INTEGER)",
			"INSERT INTO contacts VALUES ('2020-01-01', 12, 40), ('2020-01-02', 9, 31)")
		wantLines(t, inspectBusiness(t, engine.Engine, url).metrics(), "salary", "phone", "chat")
	})
}

func TestASummaryOfNothingIsLeftOut(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url,
		"CREATE TABLE log (ts INTEGER PRIMARY KEY, wind REAL)", "INSERT INTO log VALUES (1584280800, 3), (1584281100, 4)",
		"CREATE TABLE daily_hail (ts INTEGER PRIMARY KEY, min REAL, max REAL, sum REAL, count INTEGER)",
		"INSERT INTO daily_hail VALUES (1584230400, NULL, NULL, 0, 0), (1584316800, NULL, NULL, 0.0, 0)")
	b := inspectBusiness(t, database.SQLite, url)
	wantLines(t, b.metrics(), "wind")
	b.wantSaid(t, "daily_hail (it sums up nothing")
}

func TestReferencesAcrossSchemas(t *testing.T) {
	url := testdb.PostgreSQL(t)
	testdb.Exec(t, url, "CREATE SCHEMA sales", "CREATE SCHEMA stock", "CREATE TYPE sales.channel AS ENUM ('web', 'shop')",
		"CREATE TABLE stock.products (id uuid PRIMARY KEY, name text, category text, details jsonb)",
		"INSERT INTO stock.products VALUES (md5('a')::uuid, 'Sencha', 'Tea', '{}'), (md5('b')::uuid, 'Mocha', 'Coffee', '{}')",
		"CREATE TABLE sales.orders (id int PRIMARY KEY, placed_at timestamptz, channel sales.channel)",
		"INSERT INTO sales.orders VALUES (1, '2024-01-01 10:00Z', 'web'), (2, '2024-01-02 11:00Z', 'shop')",
		"CREATE TABLE sales.order_lines (order_id int REFERENCES sales.orders, product_id uuid, price money, qty int, discount_pct int)",
		"INSERT INTO sales.order_lines VALUES (1, md5('a')::uuid, 10, 2, 25), (1, md5('b')::uuid, 5, 1, 0), (2, md5('a')::uuid, 10, 1, NULL)")
	b := inspectBusiness(t, database.PostgreSQL, url)
	b.wantSums(t, map[string]string{"revenue by category": "Coffee 5, Tea 25", "revenue by channel": "shop 10, web 20"})
}

func TestALargeTableIsMappedBareAndRefreshedInPart(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		var numbers []string
		for i := range 80 {
			numbers = append(numbers, fmt.Sprintf("(%d, 'r%d', 'c%d')", i, i%8, i%25))
		}
		testdb.Exec(t, url, "CREATE TABLE n (i INTEGER, r VARCHAR(3), c VARCHAR(3))", "INSERT INTO n VALUES "+strings.Join(numbers, ", "),
			"CREATE TABLE orders (id INTEGER PRIMARY KEY, ordered_at INTEGER, region VARCHAR(3), category VARCHAR(3), customer_id INTEGER, amount REAL)",
			"INSERT INTO orders SELECT id, 1700000000 + id * 7, r, c, id * 3571 % 200000, id % 97 + 0.5 "+
				"FROM (SELECT x.i * 6400 + y.i * 80 + z.i AS id, z.r, y.c FROM n x, n y, n z) made ORDER BY id",
			"DROP TABLE n")
		b := inspectBusiness(t, engine.Engine, url)
		source := b.config.Sources[0]
		if table := source.Tables[0]; table.Table != "orders" || table.Entity != "" || source.Recent == 0 || source.HistoryRefresh == 0 {
			t.Errorf("got %+v", source)
		}
		if got := b.dimensions(t, "amount"); !slices.Equal(got, []string{"region", "category", "customer"}) {
			t.Errorf("got the dimensions %v", got)
		}
		b.wantSaid(t, "CREATE INDEX", "reads only the rows within recent")
	})
}

func TestANameThatCannotBeJoinedCostsOnlyItsLabels(t *testing.T) {
	url := testdb.MariaDB(t)
	testdb.Exec(t, url,
		"CREATE TABLE products (code VARCHAR(9) COLLATE utf8mb4_unicode_ci PRIMARY KEY, brand VARCHAR(9))",
		"INSERT INTO products VALUES ('a', 'Leaf'), ('b', 'Bean')",
		"CREATE TABLE orders (id INTEGER PRIMARY KEY, day DATE, product_code VARCHAR(9) COLLATE utf8mb4_general_ci, amount REAL)",
		"INSERT INTO orders VALUES (1, '2024-01-01', 'a', 1), (2, '2024-01-02', 'a', 2), (3, '2024-01-02', 'b', 4)")
	inspectBusiness(t, database.MySQL, url).wantSums(t, map[string]string{"amount by product": "a 3, b 4"})
}

func TestEventsAreToldFromSeriesByTheirRows(t *testing.T) {
	for name, c := range map[string]struct {
		columns, row string
		entity       string // empty for events
		count        string
	}{
		"readings":    {columns: "ts INTEGER, sensor TEXT, room TEXT, temp REAL", row: "1700000000 + i * 61, 's' || (i % 6), 'r' || (i % 2), i + 0.5", entity: "sensor"},
		"cases":       {columns: "ts INTEGER, country TEXT, sick INTEGER", row: "1699920000 + i / 6 * 86400, 'c' || (i % 6), i", entity: "country"},
		"verkauf":     {columns: "ts INTEGER, kunde TEXT, kanal TEXT, betrag REAL", row: "1700000000 + i * 61, 'k' || (i % 31), 'w' || (i % 3), i + 0.5", count: "verkauf"},
		"page_views":  {columns: "ts INTEGER, user_id INTEGER, device TEXT, ms INTEGER", row: "1700000000 + i * 61, i % 31, 'd' || (i % 3), i", count: "page_views"},
		"logins":      {columns: "ts INTEGER, user_id INTEGER", row: "1700000000 + i * 61, i % 31", count: "logins"},
		"orders":      {columns: "ts INTEGER, order_id INTEGER, amount REAL", row: "1700000000 + i / 3 * 61, i / 3, i + 0.5", count: "order_rows"},
		"daily_sales": {columns: "ts INTEGER, shop TEXT, amount REAL", row: "1699920000 + i / 6 * 86400, 's' || (i % 6), i + 0.5", entity: "shop"},
	} {
		t.Run(name, func(t *testing.T) {
			url := testdb.SQLite(t)
			testdb.Exec(t, url, fmt.Sprintf("CREATE TABLE %s (%s)", name, c.columns),
				fmt.Sprintf("WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 299) INSERT INTO %s SELECT %s FROM n", name, c.row))
			table := inspectBusiness(t, database.SQLite, url).config.Sources[0].Tables[0]
			if table.Entity != c.entity || table.Count != c.count {
				t.Errorf("got the entity %q and the count %q", table.Entity, table.Count)
			}
		})
	}
}

func TestProductsOfOrdersAreLinesAndTheirJoinIsCalledAGuess(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url,
		"CREATE TABLE orders (order_id INTEGER PRIMARY KEY, placed DATE, status TEXT)",
		"INSERT INTO orders VALUES (1, '2024-01-01', 'paid'), (2, '2024-01-02', 'void'), (3, '2024-01-05', 'paid')",
		"CREATE TABLE order_products (id INTEGER PRIMARY KEY, order_id INTEGER, quantity INTEGER, price REAL)",
		"INSERT INTO order_products VALUES (1, 1, 2, 1.5), (2, 1, 1, 4), (3, 2, 3, 2), (4, 3, 1, 1)",
		"CREATE TABLE engravings (line INTEGER REFERENCES order_products (id), words TEXT)",
		"INSERT INTO engravings VALUES (1, 'For Ann')")
	b := inspectBusiness(t, database.SQLite, url)
	b.wantSums(t, map[string]string{"revenue by order_status": "paid 8, void 6"})
	b.wantSaid(t, "no foreign key says so: order_products.order_id = orders.order_id")
}
