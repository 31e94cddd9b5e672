package dao

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"kpiserver/internal/test/seeded"
	"kpiserver/kpi"
)

// listSource has the one metric "m". It gives measurements newest first, as a source may.
type listSource struct {
	series  map[string]kpi.Block
	largest atomic.Int64 // the most measurements that one call gave
	calls   atomic.Int64
}

func (*listSource) Metrics(context.Context) ([]kpi.Metric, error) {
	return []kpi.Metric{{Key: "m"}}, nil
}
func (*listSource) Entities(context.Context) ([]kpi.Entity, error)        { return nil, nil }
func (*listSource) Groups(context.Context) ([]kpi.Group, error)           { return nil, nil }
func (*listSource) Members(context.Context, string) ([]Membership, error) { return nil, nil }

func (s *listSource) Extents(context.Context, string, []string) (extents []Extent, err error) {
	for entity, block := range s.series {
		extents = append(extents, Extent{Entity: entity, First: block.Times[0], Last: block.Times[block.Len()-1]})
	}
	return extents, nil
}

func (s *listSource) NewestTimes(_ context.Context, _, entity string, limit int) ([]kpi.Time, error) {
	times := s.series[entity].Times
	return times[max(len(times)-limit, 0):], nil
}

func (s *listSource) Measurements(_ context.Context, selection Selection, emit func(kpi.Measurement) error) error {
	s.calls.Add(1)
	given := int64(0)
	defer func() { s.largest.Store(max(s.largest.Load(), given)) }()
	for _, entity := range selection.Entities {
		block := s.series[entity].Within(selection.Range)
		for i := block.Len() - 1; i >= 0; i-- {
			if err := emit(kpi.Measurement{Metric: "m", Entity: entity, Time: block.Times[i], Value: block.Values[i], Weight: block.Weight(i)}); err != nil {
				return err
			}
			given++
		}
	}
	return nil
}

func openList(t *testing.T, source *listSource, cacheBytes int64) *DAO {
	d, err := New(t.Context(), Options{Sources: []NamedSource{{Name: "list", Source: source}}, CacheBytes: cacheBytes})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

// readAll compares what a new session reads with what the source has.
func readAll(t rapid.TB, d *DAO, source *listSource, within kpi.Range, choose func([]Series) []Series) {
	ctx := context.Background()
	data, err := d.Begin().Dataset(ctx, "m")
	if err != nil {
		t.Fatal(err)
	}
	roster, err := data.Roster(ctx)
	if err != nil {
		t.Fatal(err)
	}
	series := choose(roster.Series)
	runs, last := make([][]kpi.Block, len(series)), 0
	for run, err := range data.Read(ctx, Reading{Series: series, Range: within, Spare: roster.Series[:1]}) {
		if err != nil || run.Index < last || run.Block.Len() == 0 {
			t.Fatalf("run %d after %d, of %d: %v", run.Index, last, run.Block.Len(), err)
		}
		runs[run.Index], last = append(runs[run.Index], run.Block), run.Index
	}
	for i, one := range series {
		got, want := kpi.Join(runs[i]...), source.series[one.Key].Within(within)
		if !slices.Equal(got.Times, want.Times) || !slices.Equal(got.Values, want.Values) {
			t.Fatalf("%s in %v: got %d measurements, want %d", one.Key, within, got.Len(), want.Len())
		}
	}
}

func all(series []Series) []Series { return series }

// walk makes count measurements from start on, at the steps that step gives.
func walk(start kpi.Time, count int, step func(i int) kpi.Time) (block kpi.Block) {
	for i := range count {
		block.Append(start, float64(i), 1)
		start += step(i)
	}
	return block
}

func TestReadingGivesWhatTheSourceHasWhateverTheCacheHolds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	source := &listSource{series: map[string]kpi.Block{}}
	for i := range 12 {
		step := kpi.Time(math.Pow(10, float64(i%4))) * kpi.OneSecond
		source.series[fmt.Sprint("e", i)] = walk(kpi.Time(i-6)*kpi.OneHour, 1+random.IntN(9000), func(int) kpi.Time { return 1 + kpi.Time(random.Int64N(int64(step))) })
	}
	daos := []*DAO{openList(t, source, 0), openList(t, source, 300<<10), openList(t, source, 64<<20)}
	seeded.Check(t, 150, func(t *rapid.T) {
		from := kpi.Time(rapid.Int64Range(-7*3600, 200_000).Draw(t, "from")) * kpi.OneSecond
		within := kpi.Range{From: from, To: from + 1<<rapid.IntRange(20, 45).Draw(t, "length")}
		picks := rapid.SliceOfN(rapid.IntRange(0, 11), 1, 6).Draw(t, "series")
		for _, d := range daos {
			readAll(t, d, source, within, func(series []Series) (picked []Series) {
				for _, i := range picks {
					picked = append(picked, series[i])
				}
				return picked
			})
		}
	})
}

func TestBatchesStayBoundedWhenTheSampleMisleads(t *testing.T) {
	const count = batchOverflow + 200_000
	everything := kpi.Range{From: kpi.MinTime, To: kpi.MaxTime}
	sparseAtTheEnd := &listSource{series: map[string]kpi.Block{"a": walk(0, count, func(i int) kpi.Time {
		return map[bool]kpi.Time{true: kpi.OneSecond, false: kpi.OneDay}[i < count-2000]
	})}}
	readAll(t, openList(t, sparseAtTheEnd, 0), sparseAtTheEnd, everything, all)
	if largest := sparseAtTheEnd.largest.Load(); largest > batchOverflow {
		t.Errorf("one call gave %d measurements", largest)
	}
	burstWhileReadingAhead := &listSource{series: map[string]kpi.Block{"a": walk(0, 2*count, func(i int) kpi.Time {
		return map[bool]kpi.Time{true: 1000, false: kpi.OneSecond}[i > count/2 && i < count*3/2]
	})}}
	readAll(t, openList(t, burstWhileReadingAhead, 0), burstWhileReadingAhead, everything, all)
	if largest := burstWhileReadingAhead.largest.Load(); largest > batchOverflow {
		t.Errorf("one call gave %d measurements", largest)
	}
	denseAtTheEnd := &listSource{series: map[string]kpi.Block{"a": walk(0, 9000, func(i int) kpi.Time {
		return map[bool]kpi.Time{true: kpi.OneDay, false: 1000}[i < 7000]
	})}}
	readAll(t, openList(t, denseAtTheEnd, 0), denseAtTheEnd, everything, all)
	if calls := denseAtTheEnd.calls.Load(); calls > 20 {
		t.Errorf("%d calls for 9,000 measurements", calls)
	}
}

func TestTwoSourcesCannotClaimOneMetric(t *testing.T) {
	_, err := New(t.Context(), Options{Sources: []NamedSource{{Name: "east", Source: &listSource{}}, {Name: "west", Source: &listSource{}}}})
	if err == nil || !strings.Contains(err.Error(), `east and west both have the metric "m"`) {
		t.Errorf("got %v", err)
	}
}
