package admission

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestATurnIsLentWhileItsHolderWaitsAndEndsByItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		places, start := make(chan struct{}, 1), time.Now()
		first, second := &Turn{places: places}, &Turn{places: places}
		first.Take(t.Context())
		first.Pause(t.Context(), func() {
			second.Take(t.Context())
			second.End()
		})
		if waited := time.Since(start); waited != 0 || len(places) != 1 {
			t.Errorf("around a pause, the wait is %s and %d places are held", waited, len(places))
		}
		second.Take(t.Context())
		if waited := time.Since(start); waited != longestTurn || first.End() || !second.End() || len(places) != 0 {
			t.Errorf("behind a long turn, the wait is %s and %d places are held", waited, len(places))
		}
	})
}
