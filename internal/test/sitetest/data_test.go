package sitetest

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

func day(year int, month time.Month, day int) kpi.Time {
	return kpi.TimeOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

func atLeast(low float64) kpi.Target { return kpi.Target{Min: kpi.BoundAt(low)} }

func member(classification, group, entity string) servertest.Member {
	return servertest.Member{Group: kpi.Group{Classification: classification, Key: group}, Entity: entity}
}

// series measures count times, a step apart.
func series(metric, entity string, from, step kpi.Time, count int, value func(i int) float64) []kpi.Measurement {
	measurements := make([]kpi.Measurement, count)
	for i := range measurements {
		measurements[i] = kpi.Measurement{Metric: metric, Entity: entity, Time: from + kpi.Time(i)*step, Value: value(i), Weight: 1}
	}
	return measurements
}

func constant(value float64) func(int) float64 { return func(int) float64 { return value } }

// plant is 14 lines in two halls, measured every six hours through 2024. Line 3
// has a bad 10 June, and line 12 a bad last day.
func plant() servertest.Data {
	data := servertest.Data{Metrics: []kpi.Metric{
		{Key: "yield", Name: "Yield", Unit: "%", Category: "Quality/Output", Target: atLeast(95)},
		{Key: "parts", Name: "Parts", Category: "Volume", Rollup: kpi.RuleSum, Dates: true},
		{Key: "noise", Name: "Noise", Unit: "dB", Category: "Air", Target: kpi.Target{Max: kpi.BoundAt(80)}, Dates: true},
	}}
	for n := 1; n <= 14; n++ {
		key := fmt.Sprint("l", n)
		data.Entities = append(data.Entities, kpi.Entity{Key: key, Name: fmt.Sprint("Line ", n)})
		data.Members = append(data.Members, member("hall", map[bool]string{true: "East", false: "West"}[n <= 7], key))
		data.Measurements = append(data.Measurements, series("yield", key, day(2024, 1, 1), 6*kpi.OneHour, 366*4, func(i int) float64 {
			if n == 3 && i/4 == 161 || n == 12 && i/4 == 365 {
				return float64(40 + i%4)
			}
			return 97 + float64(n)/8
		})...)
		data.Measurements = append(data.Measurements, series("parts", key, day(2024, 1, 1), kpi.OneDay, 366, constant(100))...)
		data.Measurements = append(data.Measurements, series("noise", key, day(2024, 1, 1), kpi.OneDay, 366, constant(70))...)
	}
	return data
}

func awkwardNames() []string {
	return []string{
		"Zürich, 東京", "=1+1", "<b>", "a/b.png", `"><script>alert(1)</script>`, "star*", `back\*slash\`, "a:b", "100%", "a&b=c#d?",
		"(none)", " padded ", "x · y|z;", "..", "time", "a+b",
	}
}

// awkward has each awkward name as a metric, category, entity and group, and
// metrics that are empty, negative, huge or ancient.
func awkward() servertest.Data {
	var data servertest.Data
	names := awkwardNames()
	for i, name := range names {
		data.Members = append(data.Members, member(names[i%3], name, name), member("a:b", names[i%2], name))
		if name == ".." {
			continue // a browser resolves it as a step in the path, however it is escaped
		}
		metric := kpi.Metric{Key: name, Unit: name, Description: name, Category: name, Dates: i%2 == 0, EmptyIsZero: i%5 == 4}
		if metric.Rollup = []kpi.Rule{kpi.RuleMean, kpi.RuleSum, kpi.RuleLast}[i%3]; i%4 == 0 {
			metric.Target = kpi.Target{Min: kpi.BoundAt(0), Max: kpi.BoundAt(20)}
		}
		data.Metrics = append(data.Metrics, metric)
		for j, entity := range names[:len(names)-i] {
			data.Measurements = append(data.Measurements, series(name, entity, day(2024, 3, 1), kpi.OneDay, 40, func(k int) float64 { return float64(k*j%37 - i) })...)
		}
	}
	data.Metrics = append(data.Metrics, kpi.Metric{Key: "empty"}, kpi.Metric{Key: "recent", DefaultFrom: "latest-1h"})
	data.Measurements = append(data.Measurements, series("huge", "=1+1", day(2024, 3, 1), kpi.OneMinute, 3, func(k int) float64 { return float64(k-1) * 1e308 })...)
	data.Measurements = append(data.Measurements, series("ancient", "<b>", day(1, 1, 1), 36524*kpi.OneDay, 20, constant(0))...)
	data.Measurements = append(data.Measurements, series("single", "<b>", day(2024, 3, 31)+1, 1, 1, constant(1e-9))...)
	data.Measurements = append(data.Measurements, series("recent", "<b>", day(2024, 3, 31), 10*kpi.OneSecond, 2000, func(k int) float64 { return float64(1 + k) })...)
	return data
}

// fleet has one metric with a measurement for each of many hosts, in racks of 250.
func fleet(hosts int) servertest.Data {
	var data servertest.Data
	for n := range hosts {
		key := fmt.Sprintf("host-%06d", n)
		data.Members = append(data.Members, member("rack", fmt.Sprint("rack ", n/250), key))
		data.Measurements = append(data.Measurements, series("load", key, day(2024, 1, 1), kpi.OneDay, 1, constant(float64(n)))...)
	}
	return data
}

// manyMetrics has metrics with a target, of which only the last by name misses it.
func manyMetrics(count, days int) servertest.Data {
	var data servertest.Data
	for n := range count {
		key, value := fmt.Sprintf("m%04d", n), 2.0
		if n == count-1 {
			value = 0
		}
		data.Metrics = append(data.Metrics, kpi.Metric{Key: key, Category: fmt.Sprint("c", n/50), Target: atLeast(1), Dates: true})
		data.Measurements = append(data.Measurements, series(key, "e", day(2000, 1, 1), kpi.OneDay, days, constant(value))...)
	}
	return data
}

func withTable(t testing.TB, table string) servertest.Option {
	path := filepath.Join(t.TempDir(), "handlers.yaml")
	if err := os.WriteFile(path, []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	return func(o *app.Options) { o.Config.Handlers = path }
}

// reads counts, from the log, the queries for measurements and their rows.
type reads struct {
	queries, rows atomic.Int64
}

func (r *reads) option(o *app.Options)                    { o.Log = slog.New(r) }
func (r *reads) Enabled(context.Context, slog.Level) bool { return true }
func (r *reads) WithAttrs([]slog.Attr) slog.Handler       { return r }
func (r *reads) WithGroup(string) slog.Handler            { return r }

func (r *reads) Handle(_ context.Context, record slog.Record) error {
	counts := false
	for attribute := range record.Attrs {
		if attribute.Key == "query" && attribute.Value.String() == "measurements" {
			counts = true
			r.queries.Add(1)
		} else if attribute.Key == "rows" && counts {
			r.rows.Add(attribute.Value.Int64())
		}
	}
	return nil
}
