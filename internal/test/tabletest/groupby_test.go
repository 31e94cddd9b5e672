package tabletest

import (
	"encoding/csv"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"sort"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

const (
	refresh        = 300 * time.Millisecond
	historyRefresh = 900 * time.Millisecond
	tooSmall       = 70_000 // bytes of cache, for the table
)

// way is one in which a table can be read.
type way struct {
	name       string
	cacheBytes config.Size
	recent     bool
	split      bool // in two partitions
}

// someWays are the two main ones, and two others that depend on the turn.
func someWays(turn int) []way {
	others := []way{
		{name: "cached with recent", cacheBytes: 50e6, recent: true},
		{name: "too large with recent", cacheBytes: tooSmall, recent: true},
		{name: "with no cache"},
		{name: "in partitions", cacheBytes: 50e6, split: true},
		{name: "too large in partitions", cacheBytes: tooSmall, split: true},
	}
	main := []way{{name: "cached", cacheBytes: 50e6}, {name: "too large", cacheBytes: tooSmall}}
	return append(main, others[2*turn%len(others)], others[(2*turn+1)%len(others)])
}

func (w way) of(o *orders) servertest.Option {
	source := config.Source{DB: o.urls[0], Mapping: o.mapping(), Refresh: config.Duration(refresh), Connections: 3}
	if w.recent {
		source.Recent, source.HistoryRefresh = config.Duration(5*24*time.Hour), config.Duration(historyRefresh)
	}
	if w.split {
		source.DB, source.Partitions = "", []config.Partition{{Below: "m", DB: o.urls[0]}, {DB: o.urls[1]}}
	}
	return func(options *app.Options) {
		options.Config.Sources, options.Config.CacheSize = []config.Source{source}, w.cacheBytes
	}
}

func TestRandomQuestionsOnChangingTablesGiveTheDatabasesAnswers(t *testing.T) {
	turn := 0
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		for _, clock := range clocks() {
			turn++
			random := rand.New(rand.NewPCG(uint64(turn), 1))
			t.Run(clock.name, func(t *testing.T) {
				o := newOrders(t, engine, orders{clock: clock, hasEntity: random.IntN(2) == 0, random: random}, 2)
				compareWays(t, o, someWays(turn))
			})
		}
	})
}

func compareWays(t *testing.T, o *orders, ways []way) {
	var servers []*servertest.Server
	for _, way := range ways {
		servers = append(servers, servertest.Start(t, way.of(o)))
	}
	for round := range 2 {
		if round > 0 {
			o.change(t)
			time.Sleep(historyRefresh)
		}
		for range 8 {
			q := o.randomQuestion(t)
			first, series := q.points(t, fresh(t, servers[0], q.path()))
			want := q.reference(t, o.urls[0], series)
			q.check(t, ways[0].name, first, want)
			for i := 1; i < len(ways); i++ {
				got, _ := q.points(t, fresh(t, servers[i], q.path()))
				q.check(t, ways[i].name, got, want)
			}
		}
	}
}

// fresh asks again if a busy machine has made a refresh late.
func fresh(t *testing.T, server *servertest.Server, path string) string {
	t.Helper()
	for range 20 {
		response := server.Get(t, path)
		if response.Status != http.StatusOK {
			t.Fatalf("%s: status %d: %s", path, response.Status, response.Body)
		}
		if response.Header.Get("X-Stale") == "" {
			return response.Body
		}
	}
	t.Fatalf("%s stays stale", path)
	return ""
}

func (q question) check(t *testing.T, way string, got, want map[place]point) {
	t.Helper()
	for _, at := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
		if got[at].count != want[at].count || !(math.Abs(got[at].value-want[at].value) <= 1e-9*max(math.Abs(want[at].value), 1)) {
			t.Fatalf("%s, %s: %q from %s is %v, want %v", q.path(), way, at.series, q.bounds[at.bucket], got[at], want[at])
		}
	}
}

// points returns those of a long CSV file that have measurements, and all its series.
func (q question) points(t *testing.T, reply string) (points map[place]point, series map[string]bool) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(reply, "\uFEFF"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	points, series = map[place]point{}, map[string]bool{}
	for _, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		series[cell("series")] = true
		count, err := strconv.Atoi(cell("count"))
		if count == 0 && err == nil {
			continue
		}
		value, err := strconv.ParseFloat(cell("value"), 64)
		if err != nil {
			t.Fatalf("%s has the row %q", q.path(), row)
		}
		points[place{cell("series"), q.bucketOf(t, cell("time"))}] = point{value, count}
	}
	if q.others && len(series) > 4 {
		t.Fatalf("%s has the series %v", q.path(), series)
	}
	return points, series
}

func (q question) bucketOf(t *testing.T, text string) int {
	start, err := time.Parse(time.RFC3339, text)
	if err != nil {
		start, err = time.ParseInLocation(time.DateOnly, text, q.zone)
	}
	if err != nil {
		t.Fatal(err)
	}
	return sort.Search(len(q.bounds), func(i int) bool { return q.bounds[i].After(start) }) - 1
}

func TestACaptureOfATableAnswersAsItsDatabaseDid(t *testing.T) {
	o := newOrders(t, testdb.Engines()[0], orders{clock: clocks()[0], hasEntity: true, random: rand.New(rand.NewPCG(1, 2))}, 1)
	folder, first := t.TempDir(), o.randomQuestion(t)
	captured := servertest.Start(t, way{}.of(o), func(options *app.Options) { options.Capture = folder }).OK(t, first.path())

	for _, cacheBytes := range []config.Size{50e6, tooSmall} {
		replay := servertest.Start(t, servertest.DB("replay:"+folder), func(options *app.Options) { options.Config.CacheSize = cacheBytes })
		if got := replay.OK(t, first.path()); got != captured && cacheBytes != tooSmall {
			t.Errorf("the replay gives\n%s\nwant\n%s", got, captured)
		}
		for range 5 {
			q := o.randomQuestion(t)
			got, series := q.points(t, replay.OK(t, q.path()))
			q.check(t, "replayed", got, q.reference(t, o.urls[0], series))
		}
	}
}
