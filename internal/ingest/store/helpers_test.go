package store

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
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

func wantEqual[T any](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b T) bool { return reflect.DeepEqual(a, b) }) {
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

func open(t testing.TB, url string) *Store {
	t.Helper()
	s, err := Open(t.Context(), url)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func openSource(t testing.TB, url string) *sqlsource.Source {
	t.Helper()
	source, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: url})
	check(t, err)
	t.Cleanup(func() { check(t, source.Close()) })
	return source
}

// rows is a feed of "metric entity time value [weight]". A metric whose times
// have no T is of dates.
func rows(lines ...string) feed.Feed {
	return func(_ context.Context, sink feed.Sink) error {
		for _, line := range lines {
			cells := append(strings.Fields(line), "1")
			clock, timeErr := database.ClockOf(cells[2])
			value, valueErr := strconv.ParseFloat(cells[3], 64)
			weight, weightErr := strconv.ParseFloat(cells[4], 64)
			err := errors.Join(timeErr, valueErr, weightErr,
				sink.Metric(kpi.Metric{Key: cells[0], Dates: !strings.Contains(cells[2], "T")}), sink.Entity(kpi.Entity{Key: cells[1]}),
				sink.Measurement(kpi.Measurement{Metric: cells[0], Entity: cells[1], Time: clock.Time, Value: value, Weight: weight}))
			if err != nil {
				return err
			}
		}
		return nil
	}
}

// grid is a feed as a wide file gives it: time by time, across entities and metrics.
func grid(metrics, entities, times int, value float64) feed.Feed {
	return func(_ context.Context, sink feed.Sink) error {
		var errs []error
		metricKeys, entityKeys := make([]string, metrics), make([]string, entities)
		for i := range metricKeys {
			metricKeys[i] = fmt.Sprint("metric_", i)
			errs = append(errs, sink.Metric(kpi.Metric{Key: metricKeys[i]}))
		}
		for i := range entityKeys {
			entityKeys[i] = fmt.Sprint("station-", i)
			errs = append(errs, sink.Entity(kpi.Entity{Key: entityKeys[i]}))
		}
		const start = 1_600_000_000 * kpi.OneSecond
		for i := range metrics * entities * times {
			err := sink.Measurement(kpi.Measurement{Metric: metricKeys[i%metrics], Entity: entityKeys[i/metrics%entities],
				Time: start + kpi.Time(i/metrics/entities)*kpi.OneHour, Value: value + float64(i%997)/10, Weight: 1})
			if err != nil {
				return err
			}
		}
		return errors.Join(errs...)
	}
}

func mustImport(t testing.TB, s *Store, source feed.Feed, onConflict Conflict) Imported {
	t.Helper()
	imported, err := s.Import(t.Context(), source, ImportOptions{OnConflict: onConflict})
	check(t, err)
	return imported
}

// contents gives every measurement as rows takes it, in the order of the key.
func contents(t *testing.T, source dao.Source) []string {
	t.Helper()
	metrics, err := source.Metrics(t.Context())
	check(t, err)
	entities, err := source.Entities(t.Context())
	check(t, err)
	slices.SortFunc(metrics, func(a, b kpi.Metric) int { return strings.Compare(a.Key, b.Key) })
	selection := dao.Selection{Range: database.AllTime()}
	for _, entity := range entities {
		selection.Entities = append(selection.Entities, entity.Key)
	}
	var lines []string
	for _, metric := range metrics {
		selection.Metric = metric.Key
		check(t, source.Measurements(t.Context(), selection, func(m kpi.Measurement) error {
			line := fmt.Sprint(m.Metric, " ", m.Entity, " ", strings.Replace(database.ShortestTime(m.Time), " ", "T", 1), " ", m.Value)
			if m.Weight != 1 {
				line += fmt.Sprint(" ", m.Weight)
			}
			lines = append(lines, line)
			return nil
		}))
	}
	return lines
}
