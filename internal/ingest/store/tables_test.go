package store

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// sales is a feed of a table of dates. Its lines are "entity,date,value,label…".
func sales(dimensions string, lines ...string) feed.Feed {
	return func(_ context.Context, sink feed.Sink) error {
		if err := sink.Metric(kpi.Metric{Key: "sales", Dates: true}); err != nil {
			return err
		}
		add, err := sink.Table(feed.Table{Metrics: []string{"sales"}, Dimensions: strings.Fields(dimensions)})
		if err != nil {
			return err
		}
		for _, line := range lines {
			cells := strings.Split(line, ",")
			clock, timeErr := database.ClockOf(cells[1])
			value, valueErr := strconv.ParseFloat(cells[2], 64)
			row := dao.Row{Entity: []byte(cells[0]), Time: clock.Time, Values: []float64{value}, Weight: 1}
			for _, label := range cells[3:] {
				row.Labels = append(row.Labels, []byte(label))
			}
			if err := errors.Join(timeErr, valueErr, sink.Entity(kpi.Entity{Key: cells[0]}), add(&feed.Row{Row: row})); err != nil {
				return err
			}
		}
		return nil
	}
}

// tableContents gives each table's description, and then its rows as sales takes them, by entity.
func tableContents(t *testing.T, source dao.TableSource) []string {
	t.Helper()
	tables, err := source.Tables(t.Context())
	check(t, err)
	var lines []string
	for _, table := range tables {
		lines = append(lines, fmt.Sprint(table.Metrics, table.Dimensions, table.Leading))
		lines = append(lines, rowsWithin(t, source, table.Key, kpi.Range{From: math.MinInt64, To: math.MaxInt64})...)
	}
	return lines
}

func rowsWithin(t *testing.T, source dao.TableSource, key string, within kpi.Range) []string {
	t.Helper()
	var lines []string
	check(t, source.Rows(t.Context(), key, within, func(row *dao.Row) error {
		line := fmt.Sprintf("%s,%s,%v", row.Entity, database.ShortestTime(row.Time), row.Values[0])
		for _, label := range row.Labels {
			line += "," + string(label)
		}
		lines = append(lines, line)
		return nil
	}))
	slices.SortStableFunc(lines, func(a, b string) int { return strings.Compare(a[:1], b[:1]) })
	return lines
}

func wantImported(t *testing.T, got Imported, added, replaced, unchanged int64) {
	t.Helper()
	wantEqual(t, []int64{got.Added, got.Replaced, got.Unchanged}, added, replaced, unchanged)
}

// onEveryEngine also runs the test on Spider, whose nodes part the entities a and z.
func onEveryEngine(t *testing.T, test func(t *testing.T, url string)) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) { test(t, engine.NewDatabase(t)) })
	t.Run("spider", func(t *testing.T) { test(t, testdb.StartSpider(t, "m").URL) })
}

func TestAServedVersion1GainsDimensionsByAnImport(t *testing.T) {
	onEveryEngine(t, func(t *testing.T, url string) {
		db, err := database.Open(t.Context(), url, database.Options{Writable: true})
		check(t, err)
		check(t, errors.Join(migrate(t.Context(), db, files, 1), db.Close()))
		testdb.Exec(t, url, "INSERT INTO kpi_metrics (metric, time_kind) VALUES ('sales', 'date')")
		collect := func(row string) {
			testdb.Exec(t, url, "INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('sales', "+row+")")
		}
		collect("'a', '2020-01-01', 1")
		collect("'z', '2020-01-01', 2")

		source := openSource(t, url)
		wantEqual(t, slices.Sorted(slices.Values(contents(t, source))), "sales a 2020-01-01 1", "sales z 2020-01-01 2")
		wantEqual(t, tableContents(t, source))
		preview, err := Preview(t.Context(), []string{url, url}, Deletion{Metric: "sales"})
		check(t, err)
		wantEqual(t, []Deleted{preview}, Deleted{Measurements: 2, Metrics: 1})
		wantEqual(t, testdb.Rows(t, url, "SELECT version FROM kpi_schema"), "1")

		s := open(t, url)
		wantEqual(t, testdb.Rows(t, url, "SELECT version FROM kpi_schema"), "2")
		file := sales("region", "a,2020-01-01,1,West", "z,2020-01-02,3,East", "z,2020-01-02,3,East", "z,2020-01-02,1,")
		wantImported(t, mustImport(t, s, file, Refuse), 3, 1, 0)
		wantImported(t, mustImport(t, s, file, Refuse), 0, 0, 4)
		collect("'a', '2020-01-03', 4")
		wantEqual(t, tableContents(t, source), "[sales] [region] 0", "a,2020-01-01,1,West", "a,2020-01-03,4,",
			"z,2020-01-01,2,", "z,2020-01-02,3,East", "z,2020-01-02,3,East", "z,2020-01-02,1,")
		size, err := source.TableSize(t.Context(), `["sales"]`)
		if err != nil || size.Extent.Length() != 2*kpi.OneDay+1 || size.Rows != 9 { // thrice the middle day
			t.Errorf("the size is %+v, %v", size, err)
		}

		count := kpi.RowCount("orders", true)
		mustImport(t, s, func(_ context.Context, sink feed.Sink) error { return sink.Metric(count) }, Refuse)
		if metrics, err := source.Metrics(t.Context()); err != nil || !slices.Contains(metrics, count) {
			t.Errorf("the metrics are %+v, %v", metrics, err)
		}

		mustImport(t, s, sales("region", "z,2020-01-02,5,North"), Replace)
		_, err = s.Delete(t.Context(), Deletion{Entity: "a"}, false)
		check(t, err)
		wantEqual(t, tableContents(t, source), "[sales] [region] 0", "z,2020-01-01,2,", "z,2020-01-02,5,North")
		wantEqual(t, testdb.Rows(t, url, "SELECT COUNT(*) FROM kpi_labels"), "1")
		_, err = s.Delete(t.Context(), Deletion{Metric: "sales"}, false)
		check(t, err)
		wantEqual(t, testdb.Rows(t, url, "SELECT COUNT(*), (SELECT COUNT(*) FROM kpi_dimensions) FROM kpi_labels"), "0|0")
	})
}

func TestLabelsTakePartInConflicts(t *testing.T) {
	const at = "a,2020-01-01,"
	for name, c := range map[string]struct {
		file       feed.Feed
		onConflict Conflict
		want       []string // nil if it is refused
	}{
		"another order of columns": {sales("shop region", at+"2,s,E", at+"1,s,W"), Replace, []string{"1,W,s", "2,E,s"}},
		"another label":            {sales("region shop", at+"1,N,s", at+"2,E,s"), Refuse, nil},
		"labels that swap":         {sales("region shop", at+"1,E,s", at+"2,W,s"), Refuse, nil},
		"a label made blank":       {sales("region shop", at+"1,,s", at+"2,E,s"), Refuse, nil},
		"another label, replaced":  {sales("region shop", at+"1,N,s"), Replace, []string{"1,N,s"}},
		"another label, appended":  {sales("region shop", at+"1,N,s"), Append, []string{"1,W,s", "2,E,s", "1,N,s"}},
		"some of the rows":         {sales("region shop", at+"2,E,s"), Append, []string{"1,W,s", "2,E,s"}},
		"a new column":             {sales("till region shop", at+"1,t,W,s", at+"2,u,E,s"), Refuse, []string{"1,W,s,t", "2,E,s,u"}},
		"a lost column":            {sales("region", at+"1,W", at+"2,E"), Refuse, []string{"1,W,s", "2,E,s"}},
		"a lost column, replaced":  {sales("region", at+"1,W", at+"2,E"), Replace, []string{"1,W,", "2,E,"}},
		"other columns":            {sales("till", at+"1,t", at+"2,u"), Refuse, nil},
	} {
		t.Run(name, func(t *testing.T) {
			url := testdb.SQLite(t)
			s := open(t, url)
			mustImport(t, s, sales("region shop", at+"1,W,s", at+"2,E,s"), Refuse)
			_, err := s.Import(t.Context(), c.file, ImportOptions{OnConflict: c.onConflict})
			if c.want == nil {
				wantError(t, err, `is 1 {"region":"W","shop":"s"}, … (2 values) in the database`, "--replace")
				wantEqual(t, tableContents(t, openSource(t, url)), "[sales] [region shop] 0", at+"1,W,s", at+"2,E,s")
				return
			}
			check(t, err)
			again := mustImport(t, s, c.file, c.onConflict)
			wantEqual(t, []int64{again.Added, again.Replaced}, 0, 0)
			got := tableContents(t, openSource(t, url))[1:]
			for i := range got {
				got[i] = strings.TrimPrefix(got[i], at)
			}
			wantEqual(t, got, c.want...)
		})
	}
}

func TestAnyLabelComesBackAsItWas(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s := open(t, url)
		lines := []string{"a,2020-01-01,1,'); DROP TABLE x; -- :rows ?", "a,2020-01-01,1,\"\\\n\x00😀 "}
		for i := range 40 { // more than a MariaDB packet takes
			lines = append(lines, fmt.Sprint("a,2020-01-02,", i, ",", strings.Repeat("é", 250_000)))
		}
		mustImport(t, s, sales(`"é\`, lines...), Refuse)
		if got := tableContents(t, openSource(t, url)); got[0] != `[sales] ["é\] 0` || !slices.Equal(got[1:], lines) {
			t.Errorf("got %.60q", got)
		}
		for want, label := range map[string]string{"not UTF-8": "\xff", "shorten them": strings.Repeat("x", maxLabelsBytes)} {
			_, err := s.Import(t.Context(), sales("d", "a,2021-01-01,1,"+label), ImportOptions{})
			wantError(t, err, `"sales" of "a" at 2021-01-01`, want)
		}
	})
}

func TestACollectorWritesLabels(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s, source := open(t, url), openSource(t, url)
		testdb.Exec(t, url,
			`INSERT INTO kpi_metrics (metric, time_kind) VALUES ('sales', 'date')`,
			`INSERT INTO kpi_dimensions (metric, dimensions, leading_count) VALUES ('sales', '["region", "year"]', 9), ('faulty', '[1]', 0)`,
			`INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('sales', 'a', '2020-01-01', 1), ('sales', 'a', '2020-01-03', NULL)`,
			`INSERT INTO kpi_labels (metric, entity, time, labels) VALUES ('sales', 'a', '2020-01-01', '{"year": 2020, "region": "W", "x": ""}')`,
			`INSERT INTO kpi_labels (metric, entity, time, labels) VALUES ('sales', 'a', '2020-01-02', '{"region": "of no measurement"}')`)
		mustImport(t, s, sales("region", "a,2020-01-02,2,E"), Refuse)
		wantEqual(t, tableContents(t, source), "[sales] [region year] 2", "a,2020-01-01,1,W,2020", "a,2020-01-02,2,E,")

		secondDay, _ := database.ParseClock("2020-01-02")
		key := `["sales","region"]`
		wantEqual(t, rowsWithin(t, source, key, kpi.Range{To: secondDay.Time}), "a,2020-01-01,1,W")
		wantEqual(t, rowsWithin(t, source, key, kpi.Range{From: secondDay.Time, To: secondDay.Time + 1}), "a,2020-01-02,2,E")
		wantEqual(t, rowsWithin(t, source, "unknown", database.AllTime()))
	})
}

func TestHalfDoneUpgradeIsCompleted(t *testing.T) {
	url := testdb.MariaDB(t)
	open(t, url)
	testdb.Exec(t, url, "UPDATE kpi_schema SET version = 1", "DROP TABLE kpi_labels")
	mustImport(t, open(t, url), sales("region", "a,2020-01-01,1,W"), Refuse)
	wantEqual(t, tableContents(t, openSource(t, url)), "[sales] [region] 0", "a,2020-01-01,1,W")
}

// inRegions adds to a feed memberships that are written "entity,region".
func inRegions(rows feed.Feed, members ...string) feed.Feed {
	return func(ctx context.Context, sink feed.Sink) error {
		errs := []error{rows(ctx, sink)}
		for _, member := range members {
			entity, region, _ := strings.Cut(member, ",")
			errs = append(errs, sink.Member(kpi.Group{Classification: "region", Key: region}, entity))
		}
		return errors.Join(errs...)
	}
}

func TestEachRowKeepsTheGroupThatItsOwnImportGaveIt(t *testing.T) {
	january := inRegions(sales("", "a,2020-01-01,1", "z,2020-01-01,2"), "a,West", `z,O"ast`)
	february := inRegions(sales("kind", "a,2020-02-01,3,Tea", "z,2020-02-01,4,Jam"), "a,North")
	march := sales("region", "a,2020-03-01,5,South", "a,2020-03-02,6,West")
	for name, months := range map[string][]feed.Feed{"a move first": {january, february, march}, "a dimension second": {january, march, february}} {
		t.Run(name, func(t *testing.T) {
			onEveryEngine(t, func(t *testing.T, url string) {
				s := open(t, url)
				for _, month := range months {
					wantImported(t, mustImport(t, s, month, Refuse), 2, 0, 0)
				}
				for _, month := range months {
					wantImported(t, mustImport(t, s, month, Refuse), 0, 0, 2)
				}
				wantEqual(t, tableContents(t, openSource(t, url))[1:],
					"a,2020-01-01,1,West,", "a,2020-02-01,3,North,Tea", "a,2020-03-01,5,South,", "a,2020-03-02,6,West,",
					`z,2020-01-01,2,O"ast,`, "z,2020-02-01,4,,Jam")
				wantEqual(t, testdb.Rows(t, url, "SELECT group_key FROM kpi_group_members WHERE entity = 'a'"), "West")
			})
		})
	}
}

func TestAnImportTellsOfOtherEventsWithinItsTime(t *testing.T) {
	events := func(lines ...string) feed.Feed {
		return func(ctx context.Context, sink feed.Sink) error {
			return errors.Join(sink.Metric(kpi.RowCount("sales", true)), sales("", lines...)(ctx, sink))
		}
	}
	s := open(t, testdb.Engines()[0].NewDatabase(t))
	wantEqual(t, mustImport(t, s, events("a,2020-01-01,1", "a,2020-01-02,1"), Refuse).Others)
	wantEqual(t, mustImport(t, s, events("a,2020-01-02,1", "a,2020-01-03,1"), Refuse).Others)
	moved := mustImport(t, s, events("a,2020-01-01,1", "z,2020-01-02,1"), Replace).Others
	if len(moved) != 1 || moved[0].Metric != "sales" || moved[0].Rows != 1 {
		t.Errorf("after a row has moved to another entity, got %+v", moved)
	}
}
