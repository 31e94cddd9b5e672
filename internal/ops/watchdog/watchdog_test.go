package watchdog

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"kpiserver/dao"
)

// freezable is a database that takes a minute for each call.
type freezable struct{ frozen atomic.Bool }

func (*freezable) call(ctx context.Context) error {
	sleep(ctx, time.Minute)
	return ctx.Err()
}

func (f *freezable) connect(ctx context.Context) error {
	if f.frozen.Load() {
		<-ctx.Done()
	}
	return ctx.Err()
}

func TestASlowCallGoesOnAndAStalledOneFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		database := new(freezable)
		watchdog := New(database.connect, 3*time.Second)
		defer watchdog.Close()
		expect := func(when string, want error, atMost time.Duration) {
			start := time.Now()
			err := watchdog.Do(t.Context(), database.call)
			if !errors.Is(err, want) || !errors.Is(watchdog.Err(), want) || time.Since(start) > atMost {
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
	})
}

func TestADatabaseThatTakesNoNewConnectionButAnswersIsNotStalled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		database := new(freezable)
		database.frozen.Store(true)
		watchdog := New(database.connect, 3*time.Second)
		defer watchdog.Close()
		slow := make(chan error, 1)
		go func() { slow <- watchdog.Do(t.Context(), database.call) }()
		for len(slow) == 0 {
			time.Sleep(time.Second)
			if err := watchdog.Do(t.Context(), func(context.Context) error { return nil }); err != nil {
				t.Fatalf("a quick call gives %v", err)
			}
		}
		if err := <-slow; err != nil {
			t.Errorf("the slow call gives %v", err)
		}
	})
}
