package tabletest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// weightedShops maps the orders with weights, and with groups that overlap and leave a shop out.
func weightedShops(t *testing.T, o *orders, cacheBytes config.Size, dimensions ...sqlsource.Dimension) servertest.Option {
	table := sqlsource.Table{
		Table: "orders", Time: sqlsource.TimeColumn{Column: "at"}, Entity: "shop", Metrics: []string{"amount"}, Weight: "rate", Dimensions: dimensions,
	}
	mapping := sqlsource.Mapping{Tables: []sqlsource.Table{table}, Groups: "SELECT 'chain', 'x', 'a' UNION ALL SELECT 'chain', 'x', 'm' UNION ALL SELECT 'chain', 'y', 'm'"}
	return func(options *app.Options) {
		options.Config.Sources, options.Config.CacheSize = []config.Source{{DB: o.urls[0], Mapping: mapping}}, cacheBytes
		if err := yaml.Unmarshal([]byte("amount: {rollup: last, combine: sum}"), &options.Config.Metrics); err != nil {
			t.Fatal(err)
		}
	}
}

func TestADimensionChangesNoAnswerAboutEntitiesAndTheirGroups(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		random := rand.New(rand.NewPCG(3, 1))
		o := newOrders(t, engine, orders{clock: clocks()[0], random: random}, 1)
		o.exec(t, "DELETE FROM orders WHERE shop_no = 0 OR at_second % 3600 IN (0, 3599)", // series have no blank key, and order ties their own way
			fmt.Sprintf("DELETE FROM orders WHERE shop = 'z' AND at_second < %d", firstSecond+20*daySeconds))
		region := sqlsource.Dimension{Column: "region"}
		series := servertest.Start(t, weightedShops(t, o, 50e6))
		tables := []*servertest.Server{servertest.Start(t, weightedShops(t, o, 50e6, region)), servertest.Start(t, weightedShops(t, o, tooSmall, region))}
		for range 40 {
			path := fmt.Sprintf("/kpi/amount/%s/line/%s.csv?layout=long&by=chain&every=%s&target=0..&tz=%s%s%s",
				pick(random, "average", "average", "sum", "median", "rollup", "min", "count", "compliance", "distinct"),
				pick(random, "entities", "groups", "all"), pick(random, "day", "week", "all"), pick(random, "UTC", "Asia/Kathmandu"),
				pick(random, "", "&group=chain:x", "&entity=a&entity=z", "&without=chain:y", "&below=60"),
				pick(random, "", "&sort=-value&limit=2", "&sort=value&limit=1&others=1", "&from=2025-03-09T10:00&to=2025-04-02"))
			want := series.OK(t, path)
			for _, table := range tables {
				samePoints(t, path, table.OK(t, path), want)
			}
		}
	})
}

// samePoints compares two long CSV files whose cells need no quotes: numbers to 1e-9, and all else
// exactly. It passes over the last column, partial, as only a table of events may start with a lull.
func samePoints(t *testing.T, path, got, want string) {
	t.Helper()
	sameCell := func(got, want string) bool {
		a, errA := strconv.ParseFloat(got, 64)
		b, errB := strconv.ParseFloat(want, 64)
		return got == want || errA == nil && errB == nil && math.Abs(a-b) <= 1e-9*max(math.Abs(b), 1)
	}
	cells := func(line string) []string { return strings.Split(line, ",")[:strings.Count(line, ",")] }
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	if len(gotLines) != len(wantLines) {
		t.Fatalf("%s gives %d lines, want %d", path, len(gotLines), len(wantLines))
	}
	for i, line := range gotLines {
		if !slices.EqualFunc(cells(line), cells(wantLines[i]), sameCell) {
			t.Fatalf("%s gives %s, want %s", path, line, wantLines[i])
		}
	}
}
