package partitions_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/dao/partitions"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func splitSource(urls []string, bounds partitions.Bounds) servertest.Option {
	var source config.Source
	for i, url := range urls {
		source.Partitions = append(source.Partitions, config.Partition{Below: bounds[i], DB: url})
	}
	return func(o *app.Options) { o.Config.Sources = []config.Source{source} }
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func entityKeys() []string {
	return []string{"10", "9", "A", "K", "K ", "Zürich", "a", "b/c", "k", "zurich", "Ä", "東京"}
}

func randomData(random *rand.Rand) servertest.Data {
	data := servertest.Data{Metrics: []kpi.Metric{
		{Key: "ratio", Unit: "%"}, {Key: "stock", Name: "Stock", Rollup: kpi.RuleLast, Combine: kpi.RuleSum, Dates: true}, {Key: "rare", Rollup: kpi.RuleSum},
	}}
	keys, start := entityKeys(), kpi.TimeOf(time.Date(2025, time.March, 1, 0, 0, 0, 0, time.UTC))
	random.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	for _, key := range keys {
		data.Entities = append(data.Entities, kpi.Entity{Key: key, Name: pick(random, "", "Twin", "The "+key)})
		for range random.IntN(4) {
			group := kpi.Group{Classification: pick(random, "region", "kind", "owner"), Key: pick(random, "x", "y", "z"), Name: pick(random, "", "", "One", "Two")}
			data.Members = append(data.Members, servertest.Member{Group: group, Entity: key})
		}
		for range random.IntN(3) * 40 {
			m := kpi.Measurement{
				Metric: pick(random, "ratio", "stock"), Entity: key, Time: start + kpi.Time(random.IntN(24*70))*kpi.OneHour,
				Value: 100 * random.NormFloat64(), Weight: pick(random, 1, 1, 0, 30*random.Float64()),
			}
			if m.Metric == "stock" {
				m.Time = m.Time.Floor(kpi.OneDay)
			}
			data.Measurements = append(data.Measurements, m)
		}
	}
	data.Measurements = append(data.Measurements, kpi.Measurement{Metric: "rare", Entity: keys[0], Time: start, Value: 1, Weight: 1})
	return data
}

func randomPath(random *rand.Rand) string {
	subject := pick(random, "values", "rollup", "average", "sum", "min", "max", "count", "median", "compliance")
	grouping := pick(random, "entities", "groups", "groups", "all")
	if subject == "values" {
		grouping = "entities"
	}
	return fmt.Sprintf("/kpi/%s/%s/line/%s.%s?now=2025-05-01&target=0..", pick(random, "ratio", "ratio", "stock", "rare"), subject, grouping,
		pick(random, "json", "json", "csv", "svg", "html")) +
		pick(random, "", "&every=day", "&every=month", "&every=all") + pick(random, "", "&tz=Europe/Berlin") +
		pick(random, "", "", "&from=2025-03-10&to=latest-7d") + pick(random, "", "", "&sort=-value&limit=3") + pick(random, "", "", "&by=kind") +
		pick(random, "", "", "&group=region:x", "&entity=K*", "&entity="+url.QueryEscape(pick(random, entityKeys()...)))
}

func TestAnySplitGivesTheRepliesOfTheWhole(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 8))
		data := randomData(random)
		var bounds partitions.Bounds
		for range random.IntN(5) {
			bounds = append(bounds, pick(random, entityKeys()...)+pick(random, "", "", "!"))
		}
		slices.Sort(bounds)
		bounds = append(slices.Compact(bounds), "")
		var urls []string
		for range bounds {
			urls = append(urls, testdb.SQLite(t))
		}
		importSplit(t, urls, bounds, data.Feed)
		whole, split, answered := servertest.StartWith(t, data), servertest.Start(t, splitSource(urls, bounds)), 0
		for i := range 40 {
			path := randomPath(random)
			if i == 0 {
				path = "/kpi.json"
			}
			want, got := whole.Get(t, path, "Host", "kpi.example"), split.Get(t, path, "Host", "kpi.example")
			if want.Status == http.StatusOK {
				answered++
			} else {
				want.Body, got.Body = "", "" // an error has a trace key
			}
			if got.Status != want.Status || got.Body != want.Body || got.Header.Get("ETag") != want.Header.Get("ETag") {
				t.Fatalf("seed %d, split at %q: %s gives\n%d %.2000s\nwant\n%d %.2000s", seed, bounds, path, got.Status, got.Body, want.Status, want.Body)
			}
		}
		if answered < 20 {
			t.Errorf("seed %d: only %d requests had an answer to compare", seed, answered)
		}
	}
}

func TestADatabaseThatIsDownNeverMakesATotalSmaller(t *testing.T) {
	var data servertest.Data
	for day := range kpi.Time(400) {
		for _, metric := range []string{"seen", "unseen"} {
			data.Measurements = append(data.Measurements,
				kpi.Measurement{Metric: metric, Entity: "a", Time: day * kpi.OneDay, Value: 1, Weight: 1},
				kpi.Measurement{Metric: metric, Entity: "z", Time: day * kpi.OneDay, Value: 2, Weight: 1})
		}
	}
	second := testdb.StartMariaDB(t)
	urls, bounds := []string{testdb.SQLite(t), second.NewDatabase(t)}, partitions.Bounds{"k", ""}
	importSplit(t, urls, bounds, data.Feed)
	server := servertest.Start(t, splitSource(urls, bounds), func(o *app.Options) { o.Config.Refresh = config.Duration(200 * time.Millisecond) })
	const sum = "/sum/line/all.csv?every=all"
	total := server.OK(t, "/kpi/seen"+sum)
	if !strings.HasSuffix(total, ",1200\r\n") {
		t.Fatalf("the total is %q", total)
	}
	server.OK(t, "/kpi/unseen.csv?from=1960&to=1960") // which learns who has the metric, and reads no measurement

	second.Kill(t)
	for !server.DAO.Status()[0].Stale {
		time.Sleep(10 * time.Millisecond)
	}
	if got := server.OK(t, "/kpi/seen"+sum); got != total {
		t.Errorf("from the cache, the total is %q", got)
	}
	for path, want := range map[string]int{
		"/kpi/unseen" + sum + "&entity=a": http.StatusOK,
		"/kpi/unseen" + sum + "&entity=z": http.StatusServiceUnavailable,
		"/kpi/unseen" + sum:               http.StatusServiceUnavailable,
	} {
		if got := server.Get(t, path); got.Status != want {
			t.Errorf("%s gives %d %q, want %d", path, got.Status, got.Body, want)
		}
	}

	second.Restart(t)
	if got := server.OK(t, "/kpi/unseen"+sum); got != total {
		t.Errorf("with the database back, the total is %q", got)
	}
}
