package dao

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"kpiserver/kpi"
)

// growingSource gains a measurement and an entity whenever it is told to. Listing its entities takes a while.
type growingSource struct {
	Source

	mutex       sync.Mutex
	count       int
	listingTime time.Duration
	listingErr  error
	busy        time.Duration
	breakOffs   int // how many reads are still to be broken off
}

func (s *growingSource) with(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
}

func (s *growingSource) Metrics(context.Context) ([]kpi.Metric, error) {
	return []kpi.Metric{{Key: "m"}}, nil
}

func (s *growingSource) Groups(context.Context) ([]kpi.Group, error) { return nil, nil }

func (s *growingSource) Entities(ctx context.Context) (entities []kpi.Entity, err error) {
	var takes time.Duration
	s.with(func() {
		takes, err = s.listingTime, s.listingErr
		s.busy += takes
		for i := range s.count {
			entities = append(entities, kpi.Entity{Key: fmt.Sprint(i)})
		}
	})
	select {
	case <-time.After(takes):
		return entities, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *growingSource) Extents(context.Context, string, []string) (extents []Extent, _ error) {
	s.with(func() { extents = []Extent{{Entity: "0", Last: kpi.Time(s.count - 1)}} })
	return extents, nil
}

func (s *growingSource) NewestTimes(context.Context, string, string, int) ([]kpi.Time, error) {
	return []kpi.Time{0, kpi.OneHour}, nil
}

func (s *growingSource) Measurements(_ context.Context, _ Selection, emit func(kpi.Measurement) error) (err error) {
	s.with(func() {
		for i := range s.count {
			err = errors.Join(err, emit(kpi.Measurement{Entity: "0", Time: kpi.Time(i), Value: 1, Weight: 1}))
		}
		if s.breakOffs > 0 {
			s.breakOffs--
			err = ErrInterrupted
		}
	})
	return err
}

// sight is what one request finds.
type sight struct {
	measurements, entities int
	stale                  bool
	err                    error
}

func look(t *testing.T, d *DAO) sight {
	session := d.Begin()
	data, err := session.Dataset(t.Context(), "m")
	if err != nil {
		t.Fatal(err)
	}
	roster, err := data.Roster(t.Context())
	found := sight{entities: len(data.Entities()), err: err}
	for run, err := range data.Read(t.Context(), Reading{Series: roster.Series, Range: roster.Extent}) {
		found.measurements += run.Block.Len()
		found.err = err
	}
	found.stale = session.Stale()
	return found
}

func openGrowing(t *testing.T, source *growingSource, refresh time.Duration, log *strings.Builder) *DAO {
	d, err := New(t.Context(), Options{
		Sources: []NamedSource{{Name: "plant", Source: source, Refresh: refresh}}, CacheBytes: 1 << 20, Log: slog.New(slog.NewTextHandler(log, nil)),
	})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestSlowListsFreezeNoMeasurementsAndLeaveTheSourceIdle(t *testing.T) {
	for _, atStartUp := range []time.Duration{0, 4 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			var log strings.Builder
			source := &growingSource{count: 1, listingTime: atStartUp}
			d := openGrowing(t, source, time.Second, &log)
			source.with(func() { source.listingTime, source.busy = 4*time.Second, 0 })
			const seconds = 100
			for count := 2; count < 2+seconds; count++ {
				source.with(func() { source.count = count })
				time.Sleep(time.Second + time.Millisecond)
				got, status := look(t, d), d.Status()[0]
				if got.measurements != count || got.entities < count-15 || got.stale || got.err != nil || status.Stale || status.Err != nil {
					t.Fatalf("with %d of each, a request finds %+v, and the status is %+v", count, got, status)
				}
			}
			d.Close()
			if source.busy > seconds*time.Second*55/100 {
				t.Errorf("the source was busy for %v of %d s", source.busy, seconds)
			}
			if text := log.String(); strings.Count(text, "\n") != 1 || !strings.Contains(text, "source=plant query=entities time_ms=4000") {
				t.Errorf("the log is %q", text)
			}
		})
	}
}

func TestListsThatFitTheRefreshAreAsFreshAsMeasurements(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		source := &growingSource{count: 1, listingTime: 25 * time.Second}
		d := openGrowing(t, source, time.Minute, &log)
		for count := 2; count < 20; count++ {
			source.with(func() { source.count = count })
			time.Sleep(time.Minute + time.Millisecond)
			if got := look(t, d); got != (sight{measurements: count, entities: count}) {
				t.Fatalf("with %d of each, a request finds %+v", count, got)
			}
		}
		d.Close()
		if log.Len() > 0 {
			t.Errorf("the log is %q", log.String())
		}
	})
}

func TestListsMayTakeManyMinutes(t *testing.T) {
	for _, atStartUp := range []time.Duration{0, 5 * time.Minute} {
		synctest.Test(t, func(t *testing.T) {
			source := &growingSource{count: 1, listingTime: atStartUp}
			d := openGrowing(t, source, time.Minute, new(strings.Builder))
			defer d.Close()
			source.with(func() { source.count, source.listingTime = 2, 5*time.Minute })
			time.Sleep(time.Hour)
			if got := look(t, d); got != (sight{measurements: 2, entities: 2}) {
				t.Errorf("after a start-up of %v, a request finds %+v", atStartUp, got)
			}
		})
	}
}

func TestOldDataIsServedOnlyWhileASlowSourceFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := &growingSource{count: 1, listingTime: 4 * time.Second}
		d := openGrowing(t, source, time.Second, new(strings.Builder))
		defer d.Close()
		source.with(func() { source.listingErr = errors.New("no such table") })
		look(t, d)
		time.Sleep(20 * time.Second)
		source.with(func() { source.count = 2 })
		if got := look(t, d); got != (sight{measurements: 1, entities: 1, stale: true}) || d.Status()[0].Err == nil {
			t.Errorf("while it fails, a request finds %+v", got)
		}
		source.with(func() { source.listingErr = nil })
		time.Sleep(20 * time.Second)
		if got := look(t, d); got != (sight{measurements: 2, entities: 2}) || d.Status()[0].Err != nil {
			t.Errorf("afterwards, a request finds %+v", got)
		}
	})
}

func TestAReadThatIsBrokenOffIsMadeAgainAndCountsOnce(t *testing.T) {
	for breakOffs, want := range map[int]error{mostAttempts - 1: nil, mostAttempts: ErrUnavailable} {
		d := openGrowing(t, &growingSource{count: 5, breakOffs: breakOffs}, time.Hour, new(strings.Builder))
		if got := look(t, d); !errors.Is(got.err, want) || want == nil && got.measurements != 5 {
			t.Errorf("after %d, a request finds %+v", breakOffs, got)
		}
		d.Close()
	}
}
