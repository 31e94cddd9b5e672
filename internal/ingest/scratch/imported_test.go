package scratch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// randomTables is a feed of tables that share metrics, with blanks, ties and repeated rows.
func randomTables(_ context.Context, sink feed.Sink) error {
	random := rand.New(rand.NewPCG(3, 4))
	errs := []error{sink.Metric(kpi.RowCount("rows", false))}
	const entities = 1000 // more than one statement lists
	for i := range entities {
		errs = append(errs, sink.Entity(kpi.Entity{Key: fmt.Sprint(i)}))
	}
	for _, table := range []feed.Table{
		{Metrics: []string{"sales", "profit"}, Dimensions: []string{"region", "order"}, Leading: 1},
		{Metrics: []string{"profit", "units"}, Dimensions: []string{"shop", "order"}, Leading: 2},
		{Metrics: []string{"rows", "visits"}},
	} {
		add, err := begin(sink, table)
		if err != nil {
			return err
		}
		for i := range 1500 {
			row := dao.Row{Time: kpi.Time(random.IntN(5)) * kpi.OneHour / 7, Weight: float64(1 + random.IntN(2))}
			row.Entity = []byte("0") // which so has many rows at each time
			if i < entities {
				row.Entity = fmt.Append(nil, i)
			}
			for range table.Dimensions {
				row.Labels = append(row.Labels, []byte([]string{"", "a", "A", "a "}[random.IntN(4)]))
			}
			for range table.Metrics {
				row.Values = append(row.Values, []float64{math.NaN(), 0.1, -2, 1e300}[random.IntN(4)])
			}
			errs = append(errs, add(&feed.Row{Row: row}))
		}
	}
	errs = append(errs, sink.Measurement(kpi.Measurement{Metric: "sales", Entity: "0", Value: 7, Weight: 1}))
	return errors.Join(errs...)
}

// byMetric gives each metric's dimensions, and its rows by entity and time.
func byMetric(t *testing.T, source dao.TableSource, within kpi.Range) map[string][]string {
	t.Helper()
	tables, err := source.Tables(t.Context())
	check(t, err)
	all := map[string][]string{}
	for _, table := range tables {
		for place, metric := range table.Metrics {
			var rows [][2]string // a moment, and the rest
			check(t, source.Rows(t.Context(), table.Key, within, func(row *dao.Row) error {
				if value := row.Values[place]; kpi.Finite(value) {
					rows = append(rows, [2]string{fmt.Sprintf("%s %d", row.Entity, row.Time), fmt.Sprintf("%q %v %v", row.Labels, value, row.Weight)})
				}
				return nil
			}))
			slices.SortStableFunc(rows, func(a, b [2]string) int { return cmp.Compare(a[0], b[0]) })
			all[metric] = []string{fmt.Sprint(table.Dimensions, table.Leading, table.Entity), fmt.Sprint(rows)}
		}
	}
	return all
}

func TestAnImportHasTheRowsOfTheServedFeed(t *testing.T) {
	inMemory, inFile := load(t, randomTables, roomForAll), load(t, randomTables, 0)
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		target, err := store.Open(t.Context(), url)
		check(t, err)
		_, err = target.Import(t.Context(), randomTables, store.ImportOptions{})
		check(t, errors.Join(err, target.Close()))
		imported, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: url})
		check(t, err)
		t.Cleanup(func() { check(t, imported.Close()) })

		for _, within := range []kpi.Range{{From: math.MinInt64, To: math.MaxInt64}, {From: kpi.OneHour / 7, To: 3 * kpi.OneHour / 7}} {
			got, want := byMetric(t, imported, within), byMetric(t, inMemory, within)
			if !reflect.DeepEqual(want, byMetric(t, inFile, within)) {
				t.Errorf("in %v, the file has other rows than the columns", within)
			}
			if len(want) != 5 || !reflect.DeepEqual(got, want) {
				t.Errorf("in %v:\ngot  %.200q\nwant %.200q", within, got, want)
			}
		}
	})
}
