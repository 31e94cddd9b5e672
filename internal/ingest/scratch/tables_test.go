package scratch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Budgets for columns.
const (
	roomForSome = 2 << 20
	roomForAll  = 1 << 30
)

func eachBudget(t *testing.T, test func(t *testing.T, budget int64)) {
	for _, budget := range []int64{0, roomForSome, roomForAll} {
		t.Run(fmt.Sprint(budget, " bytes"), func(t *testing.T) { test(t, budget) })
	}
}

func load(t testing.TB, source feed.Feed, budget int64) *Database {
	t.Helper()
	d, err := Load(t.Context(), source, Config{TableBytes: budget})
	check(t, err)
	t.Cleanup(func() { check(t, d.Close()) })
	return d
}

// fed is a feed of one table, of the entity "all".
func fed(table feed.Table, rows ...dao.Row) feed.Feed {
	return func(_ context.Context, sink feed.Sink) error {
		add, err := begin(sink, table)
		if err != nil {
			return err
		}
		for _, row := range rows {
			if err := add(&feed.Row{Row: row}); err != nil {
				return err
			}
		}
		return nil
	}
}

func begin(sink feed.Sink, table feed.Table) (feed.RowFunc, error) {
	errs := []error{sink.Entity(kpi.Entity{Key: "all"})}
	for _, metric := range table.Metrics {
		errs = append(errs, sink.Metric(kpi.Metric{Key: metric}))
	}
	add, err := sink.Table(table)
	return add, errors.Join(append(errs, err)...)
}

func rowAt(t kpi.Time, labels string, values ...float64) dao.Row {
	row := dao.Row{Time: t, Entity: []byte("all"), Values: values, Weight: 1}
	for label := range strings.SplitSeq(labels, ",") {
		row.Labels = append(row.Labels, []byte(label))
	}
	return row
}

func spell(row *dao.Row) string {
	return fmt.Sprintf("%d %s %q %v %v", row.Time, row.Entity, row.Labels, row.Values, row.Weight)
}

// read returns the rows in the order of their times, and otherwise as they came.
func read(t *testing.T, source dao.TableSource, key string, within kpi.Range) []string {
	t.Helper()
	type timed struct {
		time kpi.Time
		text string
	}
	var rows []timed
	check(t, source.Rows(t.Context(), key, within, func(row *dao.Row) error {
		rows = append(rows, timed{row.Time, spell(row)})
		return nil
	}))
	slices.SortStableFunc(rows, func(a, b timed) int { return cmp.Compare(a.time, b.time) })
	var texts []string
	for _, row := range rows {
		texts = append(texts, row.text)
	}
	return texts
}

func TestRangesOfAnUnsortedTableGiveEachRowOnce(t *testing.T) {
	eachBudget(t, testRangesOfAnUnsortedTable)
}

func testRangesOfAnUnsortedTable(t *testing.T, budget int64) {
	random := rand.New(rand.NewPCG(1, 2))
	rows := []dao.Row{rowAt(kpi.MinTime, ",", 1, 2), rowAt(kpi.MaxTime, "é,"+strings.Repeat("long", 500), 1, 2)}
	for i := range 120_000 { // several chunks
		labels := fmt.Sprintf("r%d,customer %d", random.IntN(5), random.IntN(3000))
		row := rowAt(kpi.Time(random.IntN(2000)-1000), labels, float64(i), math.NaN())
		row.Weight = float64(random.IntN(3))
		rows = append(rows, row)
	}
	d := load(t, fed(feed.Table{Metrics: []string{"a", "b"}, Dimensions: []string{"region", "customer"}}, rows...), budget)
	tables, err := d.Tables(t.Context())
	check(t, err)
	if inMemory := tables[0].Columns != nil; inMemory != (budget == roomForAll) {
		t.Errorf("whether it is in memory is %v", inMemory)
	}

	var got, want []string
	cuts := []kpi.Time{math.MinInt64, -1000, -333, 0, 1, 999, math.MaxInt64}
	for i := range cuts[1:] {
		got = append(got, read(t, d, "a", kpi.Range{From: cuts[i], To: cuts[i+1]})...)
	}
	slices.SortStableFunc(rows, func(a, b dao.Row) int { return cmp.Compare(a.Time, b.Time) })
	for _, row := range rows {
		want = append(want, spell(&row))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the %d rows that were read are not the %d that were fed", len(got), len(want))
	}
	size, err := d.TableSize(t.Context(), "a")
	if err != nil || size != (dao.TableSize{Extent: database.AllTime(), Rows: int64(len(rows))}) {
		t.Errorf("the size is %+v, %v", size, err)
	}
	if unknown := read(t, d, "b", database.AllTime()); len(unknown) > 0 {
		t.Errorf("an unknown table has %d rows", len(unknown))
	}
	enough := errors.New("enough")
	if err := d.Rows(t.Context(), "a", database.AllTime(), func(*dao.Row) error { return enough }); !errors.Is(err, enough) {
		t.Errorf("emit's error became %v", err)
	}
}

func TestTablesAndMeasurementsThatShareAMetricArePooled(t *testing.T) { eachBudget(t, testPooling) }

func testPooling(t *testing.T, budget int64) {
	d := load(t, func(ctx context.Context, sink feed.Sink) error {
		return errors.Join(
			fed(feed.Table{Metrics: []string{"sales"}, Dimensions: []string{"region"}}, rowAt(1, "West", 10), rowAt(9, "x", math.NaN()))(ctx, sink),
			sink.Metric(kpi.Metric{Key: "plain"}),
			sink.Measurement(kpi.Measurement{Metric: "plain", Entity: "all", Time: 1, Value: 7, Weight: 1}),
			sink.Measurement(kpi.Measurement{Metric: "sales", Entity: "all", Time: 1, Value: 20, Weight: 2}),
			fed(feed.Table{Metrics: []string{"units", "sales"}, Dimensions: []string{"shop", "region"}, Leading: 1}, rowAt(1, "s1,East", 3, 30))(ctx, sink))
	}, budget)
	tables, err := d.Tables(t.Context())
	check(t, err)
	tables[0].Columns = nil
	if got := fmt.Sprint(tables); got != "[{sales [sales units] [shop region] 1   <nil>}]" {
		t.Errorf("the tables are %s", got)
	}
	want := []string{`1 all ["" "West"] [10 NaN] 1`, `1 all ["" ""] [20 NaN] 2`, `1 all ["s1" "East"] [30 3] 1`}
	if got := read(t, d, "sales", database.AllTime()); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if metrics, err := d.Metrics(t.Context()); err != nil || len(metrics) != 3 {
		t.Errorf("the metrics are %v, %v", metrics, err)
	}
}

func TestAFaultyRowIsRefusedAndLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	for want, row := range map[string]dao.Row{
		"not UTF-8":         rowAt(0, "\xff", 1),
		"outside the years": rowAt(kpi.MaxTime+1, "a", 1),
		"has 2 labels":      rowAt(0, "a,b", 1),
	} {
		_, err := Load(t.Context(), fed(feed.Table{Metrics: []string{"m"}, Dimensions: []string{"d"}}, row), Config{TableBytes: roomForAll})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestAReloadLeavesReadsOfTheEarlierStateWhole(t *testing.T) {
	path, folder := filepath.Join(t.TempDir(), "file"), t.TempDir()
	t.Setenv("TMPDIR", folder)
	const rowCount = 2000 // several blocks
	state := 0
	source := func(ctx context.Context, sink feed.Sink) error {
		var rows []dao.Row
		for i := range kpi.Time(rowCount) {
			rows = append(rows, rowAt(i, "a", float64(state)))
		}
		return fed(feed.Table{Metrics: []string{"m@1"}, Dimensions: []string{"d"}}, rows...)(ctx, sink)
	}
	files, err := Watch(t.Context(), []string{path}, source, Config{}, slog.Default())
	check(t, err)
	newestKey := func() string {
		tables, err := files.Tables(t.Context())
		check(t, err)
		return tables[0].Key
	}
	change := func() string {
		state++
		check(t, os.WriteFile(path, make([]byte, state), 0o600))
		_, err := files.Version(t.Context())
		check(t, err)
		return newestKey()
	}

	keys, ofFirstState := []string{newestKey()}, 0
	check(t, files.Rows(t.Context(), keys[0], database.AllTime(), func(row *dao.Row) error {
		if state == 0 {
			keys = append(keys, change(), change())
		}
		if row.Values[0] == 0 {
			ofFirstState++
		}
		return nil
	}))
	if ofFirstState != rowCount {
		t.Errorf("a read across two reloads gave %d rows of its own state", ofFirstState)
	}
	for state := 1; state <= 2; state++ {
		if got := read(t, files, keys[state], kpi.Range{To: 1}); !slices.Equal(got, []string{fmt.Sprintf(`0 all ["a"] [%d] 1`, state)}) {
			t.Errorf("the key of state %d gives %q", state, got)
		}
	}
	if _, err := files.TableSize(t.Context(), keys[0]); !errors.Is(err, dao.ErrUnavailable) {
		t.Errorf("a key whose data is gone gives %v", err)
	}
	check(t, files.Close())
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestNumbersStandForTheKeysOfOneTable(t *testing.T) {
	numbered := func(sink feed.Sink, labels ...string) error {
		add, err := begin(sink, feed.Table{Metrics: []string{"m"}, Dimensions: []string{"d"}})
		for i := 0; err == nil && i < 2*len(labels); i++ {
			number := i % len(labels)
			err = add(&feed.Row{Row: rowAt(0, labels[number], 1), Numbers: []uint32{feed.NoNumber, uint32(number)}})
		}
		return err
	}
	d := load(t, func(_ context.Context, sink feed.Sink) error {
		return errors.Join(numbered(sink, "a", "", "b"), numbered(sink, "b", "c"))
	}, roomForAll)
	var got []string
	check(t, d.Rows(t.Context(), "m", database.AllTime(), func(row *dao.Row) error {
		got = append(got, string(row.Labels[0]))
		return nil
	}))
	if want := []string{"a", "", "b", "a", "", "b", "b", "c", "b", "c"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEntitiesAreListedWhetherTheyHaveMeasurementsOrRows(t *testing.T) {
	d := load(t, func(_ context.Context, sink feed.Sink) error {
		return errors.Join(
			sink.Metric(kpi.Metric{Key: "m"}), sink.Entity(kpi.Entity{Key: "a", Name: "Ann"}),
			sink.Measurement(kpi.Measurement{Metric: "m", Entity: "a", Weight: 1}), sink.Entity(kpi.Entity{Key: "b", Name: "Bo"}))
	}, roomForAll)
	entities, err := d.Entities(t.Context())
	check(t, err)
	if want := []kpi.Entity{{Key: "a", Name: "Ann"}, {Key: "b", Name: "Bo"}}; !slices.Equal(entities, want) {
		t.Errorf("got %v, want %v", entities, want)
	}
}

const (
	benchmarkRows = 5_000_000
	benchmarkSpan = 1000 * kpi.OneDay
)

// orders is a feed of rows in no order, with 8, 25, 4 and 200,000 groups.
func orders(_ context.Context, sink feed.Sink) error {
	add, err := begin(sink, feed.Table{Metrics: []string{"amount"}, Dimensions: []string{"region", "category", "channel", "customer"}})
	if err != nil {
		return err
	}
	var keys [25][]byte
	for i := range keys {
		keys[i] = fmt.Append(nil, "group ", i)
	}
	random, row := rand.NewPCG(1, 2), rowAt(0, ",,,", 1)
	for range benchmarkRows {
		n := random.Uint64()
		row.Time = kpi.Time(n % uint64(benchmarkSpan))
		row.Labels[0], row.Labels[1], row.Labels[2] = keys[n>>8%8], keys[n>>16%25], keys[n>>24%4]
		row.Labels[3] = strconv.AppendUint(row.Labels[3][:0], n>>32%200_000, 10)
		if err := add(&feed.Row{Row: row}); err != nil {
			return err
		}
	}
	return nil
}

func BenchmarkWriteRows(b *testing.B) {
	for b.Loop() {
		d, err := Load(b.Context(), orders, Config{})
		check(b, err)
		check(b, d.Close())
	}
}

func BenchmarkReadRowsIn50Ranges(b *testing.B) {
	d := load(b, orders, 0)
	for b.Loop() {
		count := 0
		for from := kpi.Time(0); from < benchmarkSpan; from += benchmarkSpan / 50 {
			check(b, d.Rows(b.Context(), "amount", kpi.Range{From: from, To: from + benchmarkSpan/50}, func(*dao.Row) error {
				count++
				return nil
			}))
		}
		if count != benchmarkRows {
			b.Fatalf("read %d rows", count)
		}
	}
}
