package stepstest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// row is of the entity that its shop and product make up.
type row struct {
	at                  time.Time
	shop, product       string
	amount, cost, meter float64
}

func (r row) entity() string { return r.shop + r.product }

// rowsOf18Months has 29 February and a week 53. Many rows are on the hour. The product t
// stops early and v starts late. Meters restart, and now and then fall a little.
func rowsOf18Months() []row {
	random := rand.New(rand.NewPCG(7, 7))
	meters := map[string]float64{}
	var rows []row
	for at := time.Date(2019, 11, 9, 7, 0, 0, 0, time.UTC); at.Before(time.Date(2021, 4, 20, 0, 0, 0, 0, time.UTC)); {
		r := row{at: at, shop: string("abc"[random.IntN(3)]), product: string("rsrsu"[random.IntN(5)])}
		switch {
		case at.Year() == 2019 && random.IntN(4) == 0:
			r.product = "t"
		case at.Year() == 2021 && random.IntN(4) == 0:
			r.product = "v"
		}
		r.amount, r.cost = float64(random.IntN(400)-40)/4, float64(random.IntN(200))/4
		r.meter = meters[r.entity()] + float64(random.IntN(40))
		switch random.IntN(40) {
		case 0:
			r.meter = float64(random.IntN(5))
		case 1:
			r.meter = max(meters[r.entity()]-1, 0)
		}
		meters[r.entity()] = r.meter
		rows = append(rows, r)
		at = at.Add(time.Duration(1+random.IntN(10)) * 30 * time.Minute)
	}
	return rows
}

func fill(t *testing.T, url string, rows []row) string {
	values := make([]string, len(rows))
	for i, r := range rows {
		values[i] = fmt.Sprintf("(%d, '%s', '%s', '%s', %g, %g, %g, %[5]g, %[5]g, %[5]g)", r.at.Unix(), r.entity(), r.shop, r.product, r.amount, r.cost, r.meter)
	}
	testdb.Exec(t, url, `CREATE TABLE sales (at BIGINT, item VARCHAR(9), shop VARCHAR(9), product VARCHAR(9), amount DOUBLE PRECISION,
		cost DOUBLE PRECISION, meter DOUBLE PRECISION, held DOUBLE PRECISION, stock DOUBLE PRECISION, ended DOUBLE PRECISION)`,
		"CREATE INDEX sales_at ON sales (at)", "CREATE INDEX sales_item ON sales (item, at)", "INSERT INTO sales VALUES "+strings.Join(values, ", "))
	return url
}

const settings = `
cache_size: %s
refresh: 1h
limits: {timeout: 10m}
sources:
  - db: %q
    tables:
      - table: sales
        time: at
        entity: item
        metrics: [amount, cost, meter, held, stock, ended]
%s
metrics:
  amount: {cadence: hour}
  cost: {cadence: hour, rollup: sum}
  meter: {cadence: hour, rollup: increase}
  held: {cadence: hour, empty: previous}
  stock: {cadence: hour, empty: previous, rollup: last, combine: sum}
  ended: {cadence: hour, time_marks: end}
  margin: {formula: '(sum(amount) - cost) / sum(amount) * 100'}
  profit: {formula: 'sum(amount) - cost'}
  mixed: {formula: 'count(amount, "shop:a", "shop:b") / distinct(amount, product) + median(cost)'}
`

// The labels shop and product belong to the rows, or to the entities.
const (
	asDimensions = "        dimensions: [shop, product]"
	asGroups     = "    groups: SELECT 'shop', shop, item FROM sales UNION SELECT 'product', product, item FROM sales"
)

func serve(t *testing.T, url, labels, cacheSize string) *servertest.Server {
	path := filepath.Join(t.TempDir(), "kpiserver.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, settings, cacheSize, url, labels), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded, err := config.Load(path, func(string) (string, bool) { return "", false })
	if err != nil {
		t.Fatal(err)
	}
	return servertest.Start(t, func(o *app.Options) { o.Config = loaded })
}
