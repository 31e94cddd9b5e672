package partitions_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/partitions"
	"kpiserver/dao/sourcetest"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fixture(_ context.Context, sink feed.Sink) error { return sourcetest.Fixture().Send(sink) }

func importSplit(t *testing.T, urls []string, bounds partitions.Bounds, data feed.Feed) {
	t.Helper()
	split, err := store.OpenSplit(t.Context(), urls, bounds.Owner)
	check(t, err)
	_, err = split.Import(t.Context(), data, store.ImportOptions{})
	check(t, errors.Join(err, split.Close()))
}

func open(t *testing.T, urls []string, bounds partitions.Bounds, observe dao.Observer) *partitions.Source {
	t.Helper()
	var parts []partitions.Part
	for i, url := range urls {
		part, err := sqlsource.Open(t.Context(), sqlsource.Config{Name: fmt.Sprint("part", i), URL: url, Observe: observe})
		check(t, err)
		parts = append(parts, partitions.Part{Below: bounds[i], Name: database.Redact(url), Source: part})
	}
	source, err := partitions.New(parts)
	check(t, err)
	t.Cleanup(func() { check(t, source.Close()) })
	return source
}

func TestDifferentEnginesConformAsOne(t *testing.T) {
	twice := testdb.SQLite(t)
	urls, bounds := []string{twice, testdb.MariaDB(t), testdb.PostgreSQL(t), twice}, partitions.Bounds{"Zürich", "b", "host1500", ""}
	importSplit(t, urls, bounds, fixture)
	source := open(t, urls, bounds, nil)
	sourcetest.Run(t, source)
	check(t, source.Check(t.Context()))
	check(t, source.Ping(t.Context()))
	if version, err := source.Version(t.Context()); version != "" || err != nil {
		t.Errorf("MariaDB cannot tell a version, but the whole gives %q, %v", version, err)
	}
	if got := source.Stats().MaxOpenConnections; got != 4*8 {
		t.Errorf("the pools add up to %d connections", got)
	}
}

func TestRowsOutsideARangeAreIgnoredAndReported(t *testing.T) {
	urls := []string{servertest.Import(t, testdb.SQLite(t), fixture), servertest.Import(t, testdb.SQLite(t), fixture)}
	testdb.Exec(t, urls[0], "UPDATE kpi_measurements SET value = -1 WHERE entity >= 'b'", "UPDATE kpi_entities SET name = 'old' WHERE entity >= 'b'",
		"INSERT INTO kpi_group_members VALUES ('area', 'north', 'host7')")
	source := open(t, urls, partitions.Bounds{"b", ""}, nil)
	sourcetest.Run(t, source)
	report := fmt.Sprint(source.Check(t.Context()))
	for _, want := range []string{
		urls[0] + " has measurements outside its range, which are ignored, of these entities: b, back\\slash, host0",
		urls[1] + " has measurements outside its range",
		urls[0] + " has group memberships outside its range, which are ignored, of these entities: host7.",
	} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q:\n%s", want, report)
		}
	}
}

func TestOnlyTheOwnersAreAsked(t *testing.T) {
	urls, bounds := []string{testdb.SQLite(t), testdb.SQLite(t), testdb.SQLite(t)}, partitions.Bounds{"b", "host", ""}
	importSplit(t, urls, bounds, fixture)
	var mutex sync.Mutex
	var asked []string
	source := open(t, urls, bounds, func(_ context.Context, call dao.Call) {
		mutex.Lock()
		defer mutex.Unlock()
		asked = append(asked, call.Source)
	})
	for entities, want := range map[string]string{"a": "part0", "b": "part1", "host1 host2": "part2", "a host1": "part0 part2"} {
		asked = nil
		keys := strings.Fields(entities)
		check(t, source.Measurements(t.Context(), dao.Selection{Metric: "shared", Entities: keys, Range: database.AllTime()},
			func(kpi.Measurement) error { return nil }))
		_, err := source.Extents(t.Context(), "shared", keys)
		check(t, err)
		_, err = source.NewestTimes(t.Context(), "shared", keys[0], 1)
		check(t, err)
		if slices.Sort(asked); strings.Join(slices.Compact(asked), " ") != want {
			t.Errorf("%s: asked %v, want %s", entities, asked, want)
		}
	}
}

func TestBounds(t *testing.T) {
	for want, bounds := range map[string]partitions.Bounds{
		"at least one":                     {},
		"partition 1 has no below":         {"", "K", ""},
		`"K", which is not after the "K"`:  {"K", "K", ""},
		`"Z", which is not after the "a"`:  {"a", "Z", ""},
		`"10", which is not after the "9"`: {"9", "10", ""},
		"the last partition has below":     {"K", "T"},
	} {
		if err := bounds.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", bounds, err, want)
		}
	}
	for key, want := range map[string]int{"": 0, "Jz": 0, "K": 1, "K ": 1, "Z": 1, "a": 2, "k": 2, "Ä": 2} {
		if got := (partitions.Bounds{"K", "a", ""}).Owner(key); got != want {
			t.Errorf("%q is in range %d, want %d", key, got, want)
		}
	}
}

// Databases that were split by someone else each know only their own entities' groups.
func TestObjectsOfSeparateDatabasesAreMerged(t *testing.T) {
	member := func(classification, name, entity string) servertest.Member {
		return servertest.Member{Group: kpi.Group{Classification: classification, Key: "g", Name: name}, Entity: entity}
	}
	urls := []string{
		servertest.Import(t, testdb.SQLite(t), servertest.Data{
			Metrics: []kpi.Metric{{Key: "m", Unit: "mm"}}, Members: []servertest.Member{member("state", "", "a")},
		}.Feed),
		servertest.Import(t, testdb.SQLite(t), servertest.Data{
			Metrics: []kpi.Metric{{Key: "m", Name: "Rain", Unit: "in"}}, Members: []servertest.Member{member("region", "", "z"), member("state", "Named", "z")},
		}.Feed),
	}
	source := open(t, urls, partitions.Bounds{"k", ""}, nil)
	groups, err := source.Groups(t.Context())
	if want := []kpi.Group{{Classification: "region", Key: "g"}, {Classification: "state", Key: "g", Name: "Named"}}; !slices.Equal(groups, want) {
		t.Errorf("the groups are %v, %v", groups, err)
	}
	if metrics, err := source.Metrics(t.Context()); !slices.Equal(metrics, []kpi.Metric{{Key: "m", Name: "Rain", Unit: "mm"}}) {
		t.Errorf("the metrics are %v, %v", metrics, err)
	}
	before, err := source.Version(t.Context())
	check(t, err)
	testdb.Exec(t, urls[1], "UPDATE kpi_metrics SET time_kind = 'date'")
	if after, err := source.Version(t.Context()); after == before || err != nil {
		t.Errorf("after a change, the version is %q, %v", after, err)
	}
	if _, err := source.Metrics(t.Context()); !strings.Contains(fmt.Sprint(err), "calendar dates in some partitions") {
		t.Errorf("dates and instants in one metric give %v", err)
	}
}
