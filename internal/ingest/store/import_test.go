package store

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sourcetest"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func TestImportSettlesConflicts(t *testing.T) {
	stored := []string{"m a 2020-01-01 1", "m a 2020-01-02 5", "m a 2020-01-02 3", "m a 2020-01-02 5", "m b 2020-01-01 7 20"}
	cases := []struct {
		name       string
		feed       []string
		onConflict Conflict
		counts     [3]int64 // added, unchanged, replaced
		refusal    string
		want       []string // nil means what was stored
	}{
		{name: "the same", feed: stored, counts: [3]int64{0, 5, 0}},
		{name: "the same, to replace", feed: stored, onConflict: Replace, counts: [3]int64{0, 5, 0}},
		{name: "the same, to append", feed: stored, onConflict: Append, counts: [3]int64{0, 5, 0}},
		{name: "in another order", feed: []string{stored[2], stored[4], stored[1], stored[3]}, counts: [3]int64{0, 4, 0}},
		{name: "some of a time's rows", feed: stored[:2], counts: [3]int64{0, 2, 0}},
		{name: "new times", feed: []string{"m b 2020-01-02 8", stored[0], "m a 2019-01-01 0"}, counts: [3]int64{2, 1, 0},
			want: slices.Concat([]string{"m a 2019-01-01 0"}, stored, []string{"m b 2020-01-02 8"})},
		{name: "another value", feed: []string{"a new 2020-01-01 1", "m a 2020-01-01 2"},
			refusal: `"m" of "a" at 2020-01-01 is 1 in the database and 2 in this import; use --replace`},
		{name: "another weight", feed: []string{"m b 2020-01-01 7"}, refusal: "is 7 (weight 20) in the database and 7 in"},
		{name: "a value once more", feed: []string{stored[2], stored[2]}, refusal: "is 5, 3, 5 in the database and 3, 3 in"},
		{name: "replace", feed: []string{"m a 2020-01-02 5", "m b 2020-01-01 9", "m b 2020-01-01 8"}, onConflict: Replace, counts: [3]int64{0, 0, 3},
			want: []string{stored[0], "m a 2020-01-02 5", "m b 2020-01-01 9", "m b 2020-01-01 8"}},
		{name: "append", feed: []string{"m a 2020-01-02 9", "m a 2020-01-02 3"}, onConflict: Append, counts: [3]int64{2, 0, 0},
			want: slices.Concat(stored[:4], []string{"m a 2020-01-02 9", "m a 2020-01-02 3"}, stored[4:])},
		{name: "instants among dates", feed: []string{"m c 2021-01-01T10:00 1"}, onConflict: Replace,
			refusal: "stored with calendar dates, but this import has times of day"},
	}
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s, source := open(t, url), openSource(t, url)
		for _, c := range cases {
			t.Run(c.name, func(t *testing.T) {
				testdb.Exec(t, url, "DELETE FROM kpi_measurements", "DELETE FROM kpi_entities")
				mustImport(t, s, rows(stored...), Refuse)
				want := c.want
				if want == nil {
					want = stored
				}
				got, err := s.Import(t.Context(), rows(c.feed...), ImportOptions{OnConflict: c.onConflict})
				wantEqual(t, contents(t, source), want...)
				if c.refusal != "" {
					wantError(t, err, c.refusal)
					wantEqual(t, testdb.Rows(t, url, "SELECT metric FROM kpi_metrics UNION ALL SELECT entity FROM kpi_entities ORDER BY 1"), "a", "b", "m")
					return
				}
				check(t, err)
				wantEqual(t, []int64{got.Added, got.Unchanged, got.Replaced}, c.counts[:]...)
				if again := mustImport(t, s, rows(c.feed...), c.onConflict); again.Unchanged != int64(len(c.feed)) {
					t.Errorf("a second import gives %+v", again)
				}
				wantEqual(t, contents(t, source), want...)
			})
		}
	})
}

func TestImportMeetsACollectorsRows(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s, source := open(t, url), openSource(t, url)
		testdb.Exec(t, url, `INSERT INTO kpi_measurements (metric, entity, time, value, weight) VALUES
			('m', 'a', '2020-01-01', 1, NULL), ('m', 'a', '2020-01-01 10:00:00.500', 2, 1), ('m', 'a', '2020-01-01 11:00:00', NULL, 1)`)
		_, err := s.Import(t.Context(), rows("m a 2020-01-05 1"), ImportOptions{})
		wantError(t, err, "stored with times of day")

		got := mustImport(t, s, rows("m a 2020-01-01T00:00 1", "m a 2020-01-01T10:00:00.5 3", "m a 2020-01-01T11:00 4"), Replace)
		wantEqual(t, []Imported{got}, Imported{Metrics: 1, Entities: 1, Added: 1, Unchanged: 1, Replaced: 1})
		wantEqual(t, contents(t, source), "m a 2020-01-01 1", "m a 2020-01-01T10:00:00.5 3", "m a 2020-01-01T11:00:00 4")
	})
}

func feedOf(data sourcetest.Data) feed.Feed {
	return func(_ context.Context, sink feed.Sink) error { return data.Send(sink) }
}

func TestImportKeepsWhatTheUserSet(t *testing.T) {
	full := kpi.Metric{Key: "full", Name: "Ünïcode 🙂", Unit: "%", Description: "d", Category: "A/B", Rollup: kpi.RuleLast, Combine: kpi.RuleSum,
		Target: kpi.Target{Min: kpi.BoundAt(0), Max: kpi.BoundAt(0.1)}, Cadence: kpi.Period{Count: 15, Unit: kpi.Minute},
		Dates: true, EmptyIsZero: true, DefaultFrom: "now-30d"}
	edited, bare := full, full
	edited.Key, bare.Key = "edited", "bare"
	data := sourcetest.Data{
		Metrics:  []kpi.Metric{bare, edited, full},
		Entities: []kpi.Entity{{Key: "a", Name: "From the file"}, {Key: "b", Name: "From the file"}},
		Members: []sourcetest.Member{
			{Group: kpi.Group{Classification: "zone", Key: "z", Name: "From the file"}, Entity: "a"},
			{Group: kpi.Group{Classification: "area", Key: "y", Name: "From the file"}, Entity: "a"},
			{Group: kpi.Group{Classification: "area", Key: "x", Name: "From the file"}, Entity: "a"},
		},
	}
	edited.Name, edited.Target, edited.EmptyIsZero = "Mine", kpi.Target{Max: kpi.BoundAt(-5)}, false
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s, source := open(t, url), openSource(t, url)
		testdb.Exec(t, url, "INSERT INTO kpi_metrics (metric, name, target_max, empty_is_zero) VALUES ('edited', 'Mine', -5, FALSE), ('bare', '', NULL, NULL)",
			"INSERT INTO kpi_entities VALUES ('a', 'Mine'), ('b', NULL)",
			"INSERT INTO kpi_groups (classification, group_key, name) VALUES ('area', 'x', 'Mine'), ('area', 'y', NULL)",
			"INSERT INTO kpi_group_members VALUES ('zone', 'z', 'b')")
		mustImport(t, s, feedOf(data), Replace)
		mustImport(t, s, feedOf(data), Replace)
		mustImport(t, s, rows("full a 2020-01-01 1"), Replace)

		metrics, err := source.Metrics(t.Context())
		check(t, err)
		slices.SortFunc(metrics, func(a, b kpi.Metric) int { return strings.Compare(a.Key, b.Key) })
		wantEqual(t, metrics, bare, edited, full)
		wantEqual(t, testdb.Rows(t, url, "SELECT * FROM kpi_entities ORDER BY entity"), "a|Mine", "b|From the file")
		wantEqual(t, testdb.Rows(t, url, "SELECT group_key, name FROM kpi_groups ORDER BY id"), "x|Mine", "y|From the file", "z|From the file")
		members, err := source.Members(t.Context(), "zone")
		check(t, err)
		slices.SortFunc(members, func(a, b dao.Membership) int { return strings.Compare(a.Entity, b.Entity) })
		wantEqual(t, members, dao.Membership{Group: "z", Entity: "a"}, dao.Membership{Group: "z", Entity: "b"})
	})
}

func TestImportRefusesABadFeed(t *testing.T) {
	measured := func(m kpi.Measurement) sourcetest.Data {
		return sourcetest.Data{Metrics: []kpi.Metric{{Key: "m", Dates: true}}, Entities: []kpi.Entity{{Key: "a"}}, Measurements: []kpi.Measurement{m}}
	}
	url := testdb.SQLite(t)
	s := open(t, url)
	for want, data := range map[string]sourcetest.Data{
		"is 513 bytes long":      {Entities: []kpi.Entity{{Key: strings.Repeat("x", 513)}}},
		"is 70000 bytes long":    {Entities: []kpi.Entity{{Key: "a", Name: strings.Repeat("x", 70000)}}},
		"metric key is empty":    {Metrics: []kpi.Metric{{}}},
		"group key is empty":     {Members: []sourcetest.Member{{Group: kpi.Group{Classification: "c"}, Entity: "a"}}},
		"is not UTF-8":           {Entities: []kpi.Entity{{Key: "Z\xfcrich"}}},
		`rollup is "avg"`:        {Metrics: []kpi.Metric{{Key: "m", Rollup: "avg"}}},
		"both calendar dates":    {Metrics: []kpi.Metric{{Key: "m"}, {Key: "m", Dates: true}}},
		"was not announced":      measured(kpi.Measurement{Metric: "m", Entity: "b"}),
		"outside the years":      measured(kpi.Measurement{Metric: "m", Entity: "a", Time: kpi.MaxTime + 1}),
		"has a time of day":      measured(kpi.Measurement{Metric: "m", Entity: "a", Time: 1}),
		"value is not a finite":  measured(kpi.Measurement{Metric: "m", Entity: "a", Value: math.NaN()}),
		"its weight is negative": measured(kpi.Measurement{Metric: "m", Entity: "a", Weight: -1}),
	} {
		_, err := s.Import(t.Context(), feedOf(data), ImportOptions{})
		wantError(t, err, want)
	}
	broken := errors.New("line 9: not a number")
	_, err := s.Import(t.Context(), func(ctx context.Context, sink feed.Sink) error {
		return errors.Join(rows("m a 2020-01-01 1")(ctx, sink), broken)
	}, ImportOptions{})
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the feed's error", err)
	}
	wantEqual(t, testdb.Rows(t, url, "SELECT metric FROM kpi_metrics UNION ALL SELECT entity FROM kpi_entities"))
}

// The grids cross the bounds of chunks, batches and lists.
func TestImportOfManyRows(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		for _, size := range [][2]int{{1, chunkRecords + 100}, {1000, 1}} {
			url := engine.NewDatabase(t)
			s, entities, times := open(t, url), size[0], size[1]
			count := int64(entities * times)
			wantEqual(t,
				[]Imported{mustImport(t, s, grid(1, entities, times, 0), Refuse), mustImport(t, s, grid(1, entities, times+1, 1000), Replace)},
				Imported{Metrics: 1, Entities: entities, Added: count}, Imported{Metrics: 1, Entities: entities, Added: int64(entities), Replaced: count})
			wantEqual(t, testdb.Rows(t, url, "SELECT COUNT(*), MIN(value), MAX(seq) FROM kpi_measurements"), fmt.Sprint(entities*(times+1), "|1000|0"))
		}
	})
}

func TestImportKeepsALargeMomentWhole(t *testing.T) {
	url := testdb.SQLite(t)
	s, lines := open(t, url), make([]string, chunkRecords+10)
	for i := range lines {
		lines[i] = fmt.Sprint("sales shop 2020-01-01 ", i*7%100)
	}
	mustImport(t, s, rows(lines...), Refuse)
	if again := mustImport(t, s, rows(lines...), Refuse); again.Unchanged != int64(len(lines)) {
		t.Errorf("a second import gives %+v", again)
	}
	if !slices.Equal(contents(t, openSource(t, url)), lines) {
		t.Error("the rows do not come back in the order of the feed")
	}
}

func TestScratchImportLeavesOneFile(t *testing.T) {
	folder := t.TempDir()
	url := filepath.Join(folder, "a b?#%41.db")
	s, err := Open(t.Context(), url)
	check(t, err)
	_, err = s.Import(t.Context(), rows("m a 2020-01-01 1"), ImportOptions{Scratch: true})
	check(t, errors.Join(err, s.Close()))
	wantEqual(t, contents(t, openSource(t, url)), "m a 2020-01-01 1")
	left, err := filepath.Glob(filepath.Join(folder, "*"))
	check(t, err)
	wantEqual(t, left, url)
}
