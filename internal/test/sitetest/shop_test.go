package sitetest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/inspect"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// shop has an order of 10 every few minutes from the start of 2023, each of a new
// customer. Products take turns, and each is in one category.
func shop(t testing.TB, orders, minutesApart int) servertest.Option {
	url := testdb.SQLite(t)
	testdb.Exec(t, url,
		`CREATE TABLE orders (at TIMESTAMP, payment TEXT, product TEXT, region TEXT, category TEXT, customer TEXT, amount REAL)`,
		fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < %d)
			INSERT INTO orders SELECT datetime('2023-01-01', (i * %d) || ' minutes'), iif(i %% 7, 'Card', '<b>'), 'Product ' || (i %% 4),
				iif(i %% 3, 'West', 'East'), iif(i %% 2, 'Tea', 'Jam'), 'Customer ' || i, 10 FROM n`, orders, minutesApart))
	return configured(t, fmt.Sprintf(`sources:
  - db: %q
    tables:
      - {table: orders, time: at, dimensions: [payment, product, region, category, customer], metrics: [amount], count: orders}
`, url))
}

// smallShop ends on 10 March 2024.
func smallShop(t testing.TB) servertest.Option { return shop(t, (365+31+29+10)*24, 60) }

func configured(t testing.TB, text string) servertest.Option {
	t.Helper()
	path := filepath.Join(t.TempDir(), "kpiserver.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded, err := config.Load(path, os.LookupEnv)
	if err != nil {
		t.Fatal(err)
	}
	return func(o *app.Options) { o.Config = loaded }
}

// businessSample serves a file with no flags, or a database as inspect maps it.
func businessSample(t *testing.T, name string) servertest.Option {
	t.Helper()
	path := filepath.Join(testdb.Samples(t), "business", name)
	if filepath.Ext(name) != ".sqlite" {
		return func(o *app.Options) { o.Files = []string{path} }
	}
	var text strings.Builder
	if err := inspect.Configuration(t.Context(), "sqlite:"+path, &text); err != nil {
		t.Fatal(err)
	}
	return configured(t, text.String())
}

func servedFile(t testing.TB, text string) servertest.Option {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return func(o *app.Options) { o.Files = []string{path} }
}

// startRead returns once a metric's table has been read. A download waits for that, as no page does.
func startRead(t testing.TB, source servertest.Option, metric string) *servertest.Server {
	t.Helper()
	server := servertest.Start(t, source, patient)
	server.OK(t, "/kpi/"+metric+"/sum/table/all.csv")
	return server
}

// patient lifts the time limit, as the race detector slows SQLite many times over.
func patient(o *app.Options) { o.Config.Limits.Timeout = config.Duration(10 * time.Minute) }
