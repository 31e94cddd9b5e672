package sourcetest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// allTime reaches past the times that exist, as a selection may.
func allTime() kpi.Range {
	return kpi.Range{From: kpi.MinTime - 1000*kpi.OneDay, To: kpi.MaxTime + 1000*kpi.OneDay}
}

// selected is the right answer to a selection.
func (s suite) selected(selection dao.Selection) []kpi.Measurement {
	wanted := map[string]bool{}
	for _, entity := range selection.Entities {
		wanted[entity] = true
	}
	return slices.DeleteFunc(slices.Clone(s.data.Measurements), func(m kpi.Measurement) bool {
		return m.Metric != selection.Metric || !wanted[m.Entity] || !selection.Range.Contains(m.Time)
	})
}

func (s suite) read(ctx context.Context, selection dao.Selection) ([]kpi.Measurement, error) {
	var all []kpi.Measurement
	err := s.source.Measurements(ctx, selection, func(m kpi.Measurement) error {
		all = append(all, m)
		return nil
	})
	return all, err
}

func (s suite) check(t *testing.T, metric string, entities []string, span kpi.Range) {
	t.Helper()
	selection := dao.Selection{Metric: metric, Entities: entities, Range: span}
	got, err := s.read(t.Context(), selection)
	call := fmt.Sprintf("Measurements(%.40q, %.40q, %s to %s)", metric, entities[:min(len(entities), 4)], span.From.UTC(), span.To.UTC())
	same(t, call, got, err, s.selected(selection))
}

func (s suite) keys(t *testing.T) {
	for _, key := range append(awkwardKeys(), unknownKeys()...) {
		s.check(t, "keys", []string{key}, allTime())
		s.check(t, key, []string{"a"}, allTime())
	}
	s.check(t, "keys", awkwardKeys(), allTime())
	s.check(t, "instants", append(unknownKeys(), "b"), allTime())
	s.check(t, "crowd", s.entityKeys(), allTime())
}

// ranges puts each bound on, just before and just after every measurement.
func (s suite) ranges(t *testing.T) {
	both, all := []string{"a", "b"}, allTime()
	for _, metric := range []string{"instants", "dates"} {
		s.check(t, metric, both, all)
		s.check(t, metric, both, kpi.Range{From: all.From, To: kpi.MinTime})
		s.check(t, metric, both, kpi.Range{From: kpi.MaxTime + 1, To: all.To})
		for _, m := range s.selected(dao.Selection{Metric: metric, Entities: both, Range: all}) {
			for _, span := range []kpi.Range{
				{From: m.Time, To: m.Time + 1}, {From: m.Time, To: m.Time}, {From: all.From, To: m.Time}, {From: m.Time + 1, To: all.To},
			} {
				s.check(t, metric, both, span)
			}
		}
	}
}

func (s suite) sharedTimes(t *testing.T) {
	day := at(2020, time.March, 15)
	s.check(t, "shared", []string{"a", "b"}, allTime())
	var first []kpi.Measurement
	for i, selection := range []dao.Selection{
		{Metric: "shared", Entities: []string{"a"}, Range: kpi.Range{From: day, To: day + 1}},
		{Metric: "shared", Entities: []string{"b", "a"}, Range: allTime()},
		{Metric: "shared", Entities: s.entityKeys(), Range: allTime()},
	} {
		got, err := s.read(t.Context(), selection)
		got = slices.DeleteFunc(got, func(m kpi.Measurement) bool { return m.Entity != "a" })
		if i == 0 {
			first = got
		}
		if err != nil || !slices.Equal(got, first) {
			t.Errorf("measurements that share a time come as %v, %v, and before as %v", got, err, first)
		}
	}
}

func (s suite) everyone() dao.Selection {
	return dao.Selection{Metric: "crowd", Entities: s.entityKeys(), Range: allTime()}
}

func (s suite) emitFails(t *testing.T) {
	full, calls := errors.New("full"), 0
	err := s.source.Measurements(t.Context(), s.everyone(), func(kpi.Measurement) error {
		calls++
		return full
	})
	if !errors.Is(err, full) || errors.Is(err, dao.ErrUnavailable) || calls != 1 {
		t.Errorf("emit failed, and was called %d times; Measurements gives %v", calls, err)
	}
	s.check(t, "shared", []string{"a"}, allTime())
}

func (s suite) cancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	err := s.source.Measurements(ctx, s.everyone(), func(kpi.Measurement) error {
		calls++
		cancel()
		return nil
	})
	if (err != nil || calls != crowd) && (!errors.Is(err, context.Canceled) || errors.Is(err, dao.ErrUnavailable)) {
		t.Errorf("cancelled, Measurements gives %d of %d and %v; want all of them, or context.Canceled", calls, crowd, err)
	}
	if _, err := s.read(ctx, s.everyone()); !errors.Is(err, context.Canceled) {
		t.Errorf("with a cancelled context, Measurements gives %v", err)
	}
	s.check(t, "shared", []string{"a"}, allTime())
}

func (s suite) concurrent(t *testing.T) {
	var readers sync.WaitGroup
	for _, key := range awkwardKeys() {
		readers.Go(func() {
			s.check(t, "keys", []string{key}, allTime())
			s.checkExtents(t, key, nil)
		})
	}
	readers.Wait()
}
