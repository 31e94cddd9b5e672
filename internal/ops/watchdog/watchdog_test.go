package watchdog

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// slow takes a minute for its metrics, and can freeze.
type slow struct {
	dao.Source
	frozen atomic.Bool
}

func (s *slow) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	pause(ctx, time.Minute)
	return nil, ctx.Err()
}

func (s *slow) connect(ctx context.Context) error {
	if s.frozen.Load() {
		<-ctx.Done()
	}
	return ctx.Err()
}

var _ dao.Summarizer = (*Source)(nil)

func TestASlowCallGoesOnAndAStalledOneFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		database := new(slow)
		source := Watch(database, 8, database.connect, 3*time.Second)
		expect := func(when string, want error, atMost time.Duration) {
			start := time.Now()
			if _, err := source.Metrics(t.Context()); !errors.Is(err, want) || time.Since(start) > atMost {
				t.Errorf("%s, a call gives %v after %s of simulated time", when, err, time.Since(start))
			}
		}
		expect("while the database answers", nil, time.Minute)
		time.AfterFunc(10*time.Second, func() { database.frozen.Store(true) })
		expect("when it freezes", dao.ErrUnavailable, 15*time.Second)
		expect("while it is frozen", dao.ErrUnavailable, 0)
		database.frozen.Store(false)
		time.Sleep(4 * time.Second)
		expect("when it is back", nil, time.Minute)
		if err := source.Close(); err != nil {
			t.Error(err)
		}
	})
}

// reporting takes a second for each read, and reports it.
type reporting struct {
	slow
	observe dao.Observer
}

func (r *reporting) Measurements(ctx context.Context, _ dao.Selection, _ func(kpi.Measurement) error) error {
	time.Sleep(time.Second)
	r.observe(ctx, dao.Call{})
	return nil
}

func TestReadsLeaveAConnectionFreeAndReportTheirWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var waited atomic.Int64
		database := &reporting{observe: Observer(func(_ context.Context, call dao.Call) { waited.Add(int64(call.Wait)) })}
		source := Watch(database, 8, database.connect, time.Hour)
		var reads sync.WaitGroup
		for range 8 {
			reads.Go(func() {
				if err := source.Measurements(t.Context(), dao.Selection{}, nil); err != nil {
					t.Error(err)
				}
			})
		}
		if reads.Wait(); time.Duration(waited.Load()) != time.Second {
			t.Errorf("eight reads waited %s in all, want a second for the last", time.Duration(waited.Load()))
		}
	})
}
