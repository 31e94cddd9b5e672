package sqlsource_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"go.yaml.in/yaml/v4"

	"kpiserver/dao"
	"kpiserver/dao/sourcetest"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/kpi"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// install puts the built-in schema and data in a database, and returns its URL.
func install(t testing.TB, url string, data sourcetest.Data) string {
	t.Helper()
	target, err := store.Open(t.Context(), url)
	check(t, err)
	_, err = target.Import(t.Context(), func(_ context.Context, sink feed.Sink) error { return data.Send(sink) }, store.ImportOptions{})
	check(t, err)
	check(t, target.Close())
	return url
}

func open(t testing.TB, config sqlsource.Config) *sqlsource.Source {
	t.Helper()
	source, err := sqlsource.Open(t.Context(), config)
	check(t, err)
	t.Cleanup(func() { check(t, source.Close()) })
	return source
}

func mapping(t testing.TB, text string) sqlsource.Mapping {
	t.Helper()
	var parsed sqlsource.Mapping
	check(t, yaml.Load([]byte(text), &parsed, yaml.WithKnownFields()))
	return parsed
}

// read gives each measurement as "entity time value", with any weight after an x.
func read(t *testing.T, source dao.Source, metric string, span kpi.Range, entities ...string) []string {
	t.Helper()
	var rows []string
	check(t, source.Measurements(t.Context(), dao.Selection{Metric: metric, Entities: entities, Range: span}, func(m kpi.Measurement) error {
		rows = append(rows, strings.TrimSuffix(fmt.Sprintf("%s %s %vx%v", m.Entity, database.ShortestTime(m.Time), m.Value, m.Weight), "x1"))
		return nil
	}))
	return rows
}

// extents gives each as "entity first..last", sorted.
func extents(t *testing.T, source dao.Source, metric string, entities ...string) []string {
	t.Helper()
	all, err := source.Extents(t.Context(), metric, entities)
	check(t, err)
	var rows []string
	for _, extent := range all {
		rows = append(rows, fmt.Sprintf("%s %s..%s", extent.Entity, database.ShortestTime(extent.First), database.ShortestTime(extent.Last)))
	}
	slices.Sort(rows)
	return rows
}

func at(t testing.TB, text string) kpi.Time {
	t.Helper()
	clock, err := database.ClockOf(text)
	check(t, err)
	return clock.Time
}

// recorder keeps the calls that a source reports.
type recorder struct {
	mutex sync.Mutex
	calls []dao.Call
}

func (r *recorder) observe(_ context.Context, call dao.Call) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.calls = append(r.calls, call)
}

func (r *recorder) take() []dao.Call {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	calls := r.calls
	r.calls = nil
	return calls
}
