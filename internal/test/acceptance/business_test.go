package acceptance

import (
	"os"
	"path/filepath"
	"testing"

	"kpiserver/internal/test/testdb"
)

func businessSample(t *testing.T, name string) string {
	t.Helper()
	return filepath.Join(testdb.Samples(t), "business", name)
}

// serveSampleDatabase opens a copy, as SQLite may leave files beside a database.
func serveSampleDatabase(t *testing.T, name string) shop {
	t.Helper()
	content := must(os.ReadFile(businessSample(t, name)))
	return serveInspected(t, "sqlite:"+writeTemporary(t, name, string(content)))
}

func TestSuperstoreGivesItsKnownAnswers(t *testing.T) {
	s := serveFile(t, businessSample(t, "superstore.csv"))
	const in2020 = "from=2020&to=2020"
	s.wantValues("/kpi/rows/sum/rank/all.json", "9994")
	s.wantValues("/kpi/Sales/sum/rank/groups.json?by=Category", "Technology 836154.033, Furniture 741999.7953, Office Supplies 719047.032")
	s.wantValues("/kpi/Sales/sum/bars/all.json?every=year&from=2020", "733215.2552")
	s.wantValues("/kpi/Sales/sum/rank/all.json?group=Technology&group=Region:West&"+in2020, "95959.148")
	s.wantValues("/kpi/Sales/distinct/rank/all.json?"+in2020, "693")
	s.wantValues("/kpi/Sales/distinct/rank/all.json?of=Customer+ID&"+in2020, "693")
	s.wantValues("/kpi/Sales/distinct/rank/all.json?of=Order+ID&"+in2020, "1687")
	s.wantText("/kpi/Sales/sum/rank/groups.csv?by=Region&then_by=Category&layout=long&"+in2020, 200, "West / Technology,95959.148")
	s.wantNoText("/kpi/Sales/sum/bars/all.csv?every=month&layout=long", "2021-", "true")
	s.wantText("/kpi/Sales/sum/bars/groups.json?by=Colour", 404, "Segment", "Product Name")
}

func TestChinookGivesItsKnownAnswers(t *testing.T) {
	s := serveSampleDatabase(t, "chinook.sqlite")
	s.wantValues("/kpi/revenue/rollup/rank/all.json", "2328.6")
	s.wantValues("/kpi/revenue/rollup/rank/groups.json?by=genre&limit=1&others=1", "Rock 826.65, (other) 1501.95")
	s.wantValues("/kpi/revenue/rollup/rank/all.json?group=billing_country:USA", "523.06")
	s.wantValues("/kpi/Total/rollup/rank/all.json?group=billing_country:USA", "523.06")
	s.wantValues("/kpi/invoices/rollup/rank/all.json?to=2021", "83")
	s.wantValues("/kpi/revenue/distinct/rank/all.json?of=invoice&to=2021", "83")
	s.wantValues("/kpi/invoices/distinct/rank/all.json?of=customer&to=2021", "46")
}

func TestNorthwindGivesItsKnownAnswers(t *testing.T) {
	s := serveSampleDatabase(t, "northwind.sqlite")
	s.wantValues("/kpi/revenue/rollup/rank/all.json", "1265793.0395")
	s.wantValues("/kpi/revenue/rollup/rank/all.json?group=category:Beverages", "267868.18")
	s.wantValues("/kpi/orders/rollup/bars/all.json?every=year", "152* 408 270*")
	s.wantValues("/kpi/orders/distinct/rank/all.json?of=customer&from=1997&to=1997", "86")
	s.wantValues("/kpi/Freight/rollup/rank/all.json?group=customer_country:USA", "13771.29")
}
