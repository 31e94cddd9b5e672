package scaletest

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/dao/partitions"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
	"kpiserver/model"
)

// inProcess hides that a source makes summaries.
type inProcess struct{ dao.Source }

// eager makes summaries however little there is.
type eager struct {
	dao.Source
	dao.Summarizer
}

func (eager) SummariesPay(string, dao.Work) bool { return true }

// eagerByDay also makes them in every statistic at once.
type eagerByDay struct {
	eager
	dao.FullSummarizer
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// awkwardData spans the changes of clocks in both hemispheres. Entities start
// and end at different times, and one is in two groups.
func awkwardData() servertest.Data {
	random, start := rand.New(rand.NewPCG(8, 1)), kpi.TimeOf(time.Date(2025, time.March, 25, 0, 0, 0, 0, time.UTC))
	data := servertest.Data{Metrics: []kpi.Metric{{Key: "daily", Dates: true, Rollup: kpi.RuleSum, EmptyIsZero: true}}}
	for i, entity := range []string{"A", "Zürich", "a", "m", "z", "東京"} {
		for _, group := range [][]string{{"x"}, {"x", "y"}, {"y"}, {}}[i%4] {
			data.Members = append(data.Members, servertest.Member{Group: kpi.Group{Classification: "c", Key: group}, Entity: entity})
		}
		for t := start + kpi.Time(i)*kpi.OneDay; t < start+kpi.Time(20-i)*kpi.OneDay; t += pick[kpi.Time](random, 0, 1, 1, 1, 2, 6) * 15 * kpi.OneMinute {
			m := kpi.Measurement{Metric: "ratio", Entity: entity, Time: t - pick[kpi.Time](random, 0, 0, 1), Value: math.Round(1000*random.NormFloat64()) / 10}
			m.Weight = pick(random, 1, 1, 0, 50*random.Float64())
			data.Measurements = append(data.Measurements, m)
			if random.IntN(40) == 0 {
				data.Measurements = append(data.Measurements,
					kpi.Measurement{Metric: "daily", Entity: entity, Time: t.Floor(kpi.OneDay), Value: m.Value, Weight: 1},
					kpi.Measurement{Metric: "huge", Entity: entity, Time: t, Value: pick(random, 1.2e308, 1.7e308, 1e-320), Weight: m.Weight})
			}
		}
	}
	return data
}

// addAwkwardRows stores what other programs may, and import never does.
func addAwkwardRows(t *testing.T, url string) {
	t.Helper()
	const insert = "INSERT INTO kpi_measurements (metric, entity, time, seq, value, weight) VALUES "
	testdb.Exec(t, url, insert+`('ratio', 'a', '2025-03-30 00:30:00', 91, NULL, 7), ('ratio', 'a', '2025-03-30 00:30:00', 92, 500, NULL),
		('ratio', 'a', '2025-03-30 00:30:00', 93, 900, -3), ('ratio', 'z', '2025-03-26 12:00:00', 0, NULL, 1), ('ratio', 'z', '2025-04-13 12:00:00', 0, NULL, 1)`)
	if strings.HasPrefix(url, "postgres") {
		testdb.Exec(t, url, insert+`('ratio', 'a', '2025-03-30 00:30:00', 94, 'NaN', 1), ('ratio', 'a', '2025-03-30 00:30:00', 95, '-Infinity', 1),
			('ratio', 'a', '2025-03-30 00:30:00', 96, 700, 'NaN'), ('ratio', 'a', '2025-03-30 00:30:00', 97, 700, 'Infinity')`)
	}
}

func randomRollup(random *rand.Rand) string {
	metric := pick(random, "ratio", "ratio", "ratio", "ratio", "daily", "huge")
	every := pick(random, "6h", "day", "day", "week", "month", "all")
	if metric == "daily" && every == "6h" {
		every = "day"
	}
	return fmt.Sprintf("/kpi/%s/%s/line/%s.csv?layout=long&by=c&now=2025-04-10T07:13&every=%s&target=%s&tz=%s", metric,
		pick(random, "rollup", "average", "average", "sum", "min", "max", "count", "compliance"), pick(random, "entities", "groups", "all"), every,
		pick(random, "0..", "..12.3", "-50..50"), pick(random, "UTC", "Europe/Berlin", "Asia/Kolkata", "Asia/Kathmandu", "Australia/Lord_Howe", "America/Santiago")) +
		pick(random, "", "", "&from=2025-03-29T14:07&to=now", "&from=2025-03-30&to=2025-04-06", "&from=2025-03&to=2025-04") +
		pick(random, "", "", "", "&above=0", "&below=-12.3", "&above=-20&below=230") + pick(random, "", "", "&entity=a&entity=z", "&group=c:y")
}

// sameRollup compares two long CSV files: values to 1e-9 of their magnitude, and all else exactly.
func sameRollup(t *testing.T, path, got, want string, magnitude float64) {
	t.Helper()
	gotRows, gotErr := csv.NewReader(strings.NewReader(got)).ReadAll()
	wantRows, wantErr := csv.NewReader(strings.NewReader(want)).ReadAll()
	if gotErr != nil || wantErr != nil || len(gotRows) != len(wantRows) {
		t.Fatalf("%s gives\n%s\nwant\n%s", path, got, want)
	}
	const value = 3
	for i, row := range gotRows {
		a, errA := strconv.ParseFloat(row[value], 64)
		b, errB := strconv.ParseFloat(wantRows[i][value], 64)
		if errA == nil && errB == nil && math.Abs(a-b) <= 1e-9*max(math.Abs(b), magnitude) {
			row[value] = wantRows[i][value]
		}
		if !slices.Equal(row, wantRows[i]) {
			t.Fatalf("%s gives %q, want %q", path, row, wantRows[i])
		}
	}
}

func compareRollups(t *testing.T, source dao.Source, noted *calls, fewestCalls int) {
	t.Helper()
	pushed, plain := serve(t, source, settings{cacheBytes: 50e6}), serve(t, inProcess{source}, settings{cacheBytes: 50e6})
	random := rand.New(rand.NewPCG(8, 2))
	ran := noted.during(func() {
		for range 120 {
			path := randomRollup(random)
			sameRollup(t, path, pushed.ok(t, path), plain.ok(t, path), 100)
		}
	})
	if ran["summaries"] < fewestCalls {
		t.Errorf("only %d queries were for summaries", ran["summaries"])
	}
}

func TestSummariesGiveTheRollupsMadeInProcess(t *testing.T) {
	var parts []partitions.Part
	var noted *calls
	for i, engine := range []func(testing.TB) string{testdb.MariaDB, testdb.PostgreSQL} {
		url := servertest.Import(t, engine(t), awkwardData().Feed)
		addAwkwardRows(t, url)
		source, own := open(t, url)
		t.Run(url[:5], func(t *testing.T) { compareRollups(t, eager{source, source}, own, 60) })
		t.Run(url[:5]+" by day", func(t *testing.T) { compareRollups(t, eagerByDay{eager{source, source}, source}, own, 30) })
		parts, noted = append(parts, partitions.Part{Below: []string{"b", ""}[i], Source: source}), own
	}
	split, err := partitions.New(parts)
	check(t, err)
	t.Run("partitions", func(t *testing.T) { compareRollups(t, eager{split, split}, noted, 60) })
	t.Run("partitions by day", func(t *testing.T) { compareRollups(t, eagerByDay{eager{split, split}, split}, noted, 30) })
}

func TestLargeRollups(t *testing.T) {
	url := largeDatabase(t)
	source, noted := open(t, url)
	s := serve(t, source, settings{cacheBytes: 50e6})
	const page, query = "/kpi/load/average/line/entities", "?every=week&tz=Europe/Berlin&layout=long"

	t.Run("are made by the database, once for all types", func(t *testing.T) {
		if ran := noted.during(func() { s.ok(t, page+".html"+query) }); ran["summaries"] == 0 || ran["measurements"] > 0 {
			t.Errorf("the page ran %v", ran)
		}
		var table string
		if ran := noted.during(func() { s.ok(t, page+".png"+query); table = s.ok(t, page+".csv"+query) }); len(ran) > 0 {
			t.Errorf("its picture and table ran %v", ran)
		}
		sameRollup(t, page, table, serve(t, inProcess{source}, settings{}).ok(t, page+".csv"+query), 1)
	})
	t.Run("share all but their ends as the clock moves", func(t *testing.T) {
		const moving = "/kpi/load/sum/line/groups.csv?every=month&from=now-100d&to=now&now=2024-04-12T10:07:0"
		first, next := noted.during(func() { s.ok(t, moving+"1") }), noted.during(func() { s.ok(t, moving+"2") })
		if first["summaries"] == 0 || next["summaries"] != first["summaries"]*2/3 {
			t.Errorf("ran %v, and a second later %v", first, next)
		}
	})
	t.Run("do not depend on what is cached", func(t *testing.T) {
		const path = "/kpi/load/sum/line/all.csv?every=month&layout=long"
		s.ok(t, "/kpi/load/median/line/all.csv?every=month") // which caches every block
		sameRollup(t, path, s.ok(t, path), serve(t, source, settings{}).ok(t, path), 1)
	})
	t.Run("stay in process if they are small or fine", func(t *testing.T) {
		for _, path := range []string{page + ".csv?every=month&entity=e11", page + ".csv?every=6h&limit=19"} {
			if ran := noted.during(func() { s.ok(t, path) }); ran["summaries"] > 0 {
				t.Errorf("%s ran %v", path, ran)
			}
		}
	})
	t.Run("keep to the limit on measurements, before the filter", func(t *testing.T) {
		limited := serve(t, source, settings{limits: model.Limits{Measurements: 290_000}})
		got, err := limited.get(page + ".csv?every=month&above=0.9")
		if err != nil || got.Status != http.StatusBadRequest || !strings.Contains(got.Body, "limits.measurements") {
			t.Errorf("got %d %.200q, %v", got.Status, got.Body, err)
		}
	})
	t.Run("are the same on every server", func(t *testing.T) {
		compareTwins(t, url, page+".%s"+query, "/kpi/load/sum/bars/groups.%s?every=month", "/kpi/load/max/rank/entities.%s?limit=3")
	})
}
