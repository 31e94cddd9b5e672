package cache

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestRecentDropsWhatWasUsedLongestAgo(t *testing.T) {
	store, err := NewRecent[int](3500)
	if err != nil {
		t.Fatal(err)
	}
	for i, key := range []string{"a", "b", "b", "c"} {
		store.Set(key, i, 1000)
	}
	store.Get("a")
	store.Set("d", 4, 1000)
	store.Set("huge", 5, 9000)
	for key, want := range map[string]bool{"a": true, "b": false, "c": true, "d": true, "huge": false} {
		if _, found := store.Get(key); found != want || store.Bytes() > 3500 {
			t.Errorf("%s found: %t, in %d bytes", key, found, store.Bytes())
		}
	}
}

func TestFrequentFindsWhatWasJustSetEvenWhenFull(t *testing.T) {
	store, err := NewFrequent[int](1 << 20)
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	for i := range 5000 {
		store.Set(fmt.Sprint(i), i, 10_000)
		if got, found := store.Get(fmt.Sprint(i)); !found || got != i {
			t.Fatalf("%d was lost at once", i)
		}
	}
}

func TestAFlightOutlivesAllButItsLastCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var flights Flights[int]
		var loads, cancelled atomic.Int32
		ask := func(patience time.Duration) (int, error) {
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			return flights.Do(ctx, "key", func(ctx context.Context) (int, error) {
				loads.Add(1)
				select {
				case <-time.After(time.Minute):
					return 7, nil
				case <-ctx.Done():
					cancelled.Add(1)
					return 0, ctx.Err()
				}
			})
		}
		impatient := make(chan error, 1)
		go func() { _, err := ask(time.Second); impatient <- err }()
		synctest.Wait()
		if got, err := ask(time.Hour); got != 7 || err != nil || loads.Load() != 1 || <-impatient == nil {
			t.Errorf("got %d, %v after %d loads", got, err, loads.Load())
		}
		_, err := ask(time.Second)
		if synctest.Wait(); err == nil || cancelled.Load() != 1 {
			t.Errorf("an abandoned load went on: %v", err)
		}
	})
}

func TestAPanicInAFlightIsAnError(t *testing.T) {
	_, err := new(Flights[int]).Do(t.Context(), "key", func(context.Context) (int, error) { panic("broken") })
	if err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("got %v", err)
	}
}

func TestASnapshotStaysFreshAndSurvivesItsSource(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var down atomic.Bool
		snapshot, err := NewSnapshot(t.Context(), time.Minute, func(context.Context, time.Time) (time.Time, error) {
			if down.Load() {
				return time.Time{}, errors.New("down")
			}
			return time.Now(), nil
		})
		if err != nil {
			t.Fatal(err)
		}
		defer snapshot.Close()
		for range 50 {
			time.Sleep(7 * time.Second)
			if held, current := snapshot.Get(t.Context()); !current || time.Since(held.Value) > time.Minute {
				t.Fatalf("the value is %v old", time.Since(held.Value))
			}
		}
		down.Store(true)
		time.Sleep(2 * time.Minute)
		if held, current := snapshot.Get(t.Context()); current || held.Value.IsZero() || held.Err == nil {
			t.Errorf("while down: %+v, current: %t", held, current)
		}
		down.Store(false)
		time.Sleep(2 * time.Second)
		if held, current := snapshot.Get(t.Context()); !current || held.Err != nil {
			t.Errorf("after recovery: %+v", held)
		}
	})
}

func TestEachWaitGoesThroughTheContextsPauseAndNoLoadDoes(t *testing.T) {
	var pauses atomic.Int32
	ctx := WithPause(t.Context(), func(_ context.Context, wait func()) {
		pauses.Add(1)
		wait()
	})
	var flights Flights[int]
	got, err := Ahead(ctx, func(ctx context.Context) (int, error) {
		return flights.Do(ctx, "key", func(context.Context) (int, error) { return 7, nil })
	})()
	if got != 7 || err != nil || pauses.Load() != 1 {
		t.Errorf("got %d, %v after %d pauses", got, err, pauses.Load())
	}
}
