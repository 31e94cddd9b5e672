package main

import (
	"strings"
	"testing"
	"time"

	"kpiserver/internal/test/testdb"
)

const ordersSource = "sources:\n  - db: shop.db\n    tables: [{table: orders, time: day, dimensions: [region], metrics: [amount]}]\n"

func newShop(t *testing.T) shell {
	sh := newShell(t, map[string]string{"shop.db": ""})
	testdb.Exec(t, "shop.db", "CREATE TABLE orders (day TEXT, customer TEXT, region TEXT, amount REAL)",
		"INSERT INTO orders VALUES ('2024-01-01', 'Ann', 'West', 1), ('2024-01-02', 'Ann', 'East', 2), ('2024-01-02', 'Bo', 'East', 4)")
	return sh
}

func TestCheckReportsGroupsThatOverlap(t *testing.T) {
	sh := newShop(t)
	const byCustomer = "sources:\n  - db: shop.db\n    tables: [{table: orders, time: day, entity: customer, metrics: [amount]}]\n"
	sh.write("groups.yaml", byCustomer+"    groups: SELECT DISTINCT 'region', region, customer FROM orders")
	sh.expect(0, "check --config groups.yaml", `the groups by "region" overlap`, "more than one: Ann.")

	sh.write("dimension.yaml", ordersSource)
	if output := sh.expect(0, "check --config dimension.yaml"); strings.Contains(output, "overlap") {
		t.Errorf("with a dimension, check says %s", output)
	}
}

func TestHistoryRefreshNeedsRecent(t *testing.T) {
	sh := newShop(t)
	sh.write("shop.yaml", ordersSource+"    history_refresh: 2h")
	sh.expect(exitFailure, "serve --config shop.yaml", "history_refresh needs recent")
}

func TestOnlyAVersionThatIsKnownStopsTheReading(t *testing.T) {
	for query, want := range map[string]string{
		"SELECT 1":                    ",7\r\n",
		"SELECT MAX(day) FROM orders": ",15\r\n",
		"SELECT 1 WHERE 1 = 0":        ",15\r\n",
		"SELECT NULL":                 ",15\r\n",
		"SELECT n FROM gone":          ",15\r\n",
	} {
		t.Run(query, func(t *testing.T) {
			const refresh, total = 200 * time.Millisecond, "/kpi/amount/sum/table/all.csv?every=all"
			sh := newShop(t)
			testdb.Exec(t, "shop.db", "CREATE TABLE gone AS SELECT 1 AS n")
			sh.write("shop.yaml", ordersSource+"    refresh: "+refresh.String()+"\n    queries: {version: '"+query+"'}")
			get := sh.serve("serve --config shop.yaml")
			get(total)
			testdb.Exec(t, "shop.db", "DROP TABLE gone", "INSERT INTO orders VALUES ('2024-01-03', 'Bo', 'East', 8)")
			time.Sleep(3 * refresh)
			if got := get(total); !strings.HasSuffix(got, want) {
				t.Errorf("got %q, want the end %q", got, want)
			}
		})
	}
}
