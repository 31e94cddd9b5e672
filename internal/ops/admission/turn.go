package admission

import (
	"context"
	"sync"
	"time"
)

// longestTurn keeps a long computation from holding up the others. It goes on
// without a turn afterwards.
const longestTurn = time.Second

// Turn is a request's place among the few that compute at one time. More would
// finish no sooner, and would all hold their layouts and buffers at once, which
// are too small one by one to be claimed from a lane. It is safe for concurrent use.
type Turn struct {
	places chan struct{}

	mutex  sync.Mutex
	expiry *time.Timer // nil unless a place is held
}

// Take waits for a place, or until ctx ends.
func (t *Turn) Take(ctx context.Context) {
	select {
	case t.places <- struct{}{}:
	case <-ctx.Done():
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.expiry != nil {
		<-t.places
		return
	}
	t.expiry = time.AfterFunc(longestTurn, func() { t.End() })
}

// End gives the place back, and reports whether one was held.
func (t *Turn) End() (held bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.expiry == nil {
		return false
	}
	t.expiry.Stop()
	t.expiry = nil
	<-t.places
	return true
}

// Pause lends the place to others while wait runs.
func (t *Turn) Pause(ctx context.Context, wait func()) {
	held := t.End()
	if wait(); held {
		t.Take(ctx)
	}
}
