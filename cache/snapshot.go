package cache

import (
	"context"
	"sync/atomic"
	"time"
)

// Snapshot keeps one value whole. It reloads the value shortly before it is
// too old and swaps it in; a failed reload keeps the last good one.
type Snapshot[V any] struct {
	maxAge time.Duration
	load   func(ctx context.Context, previous V) (V, error)
	state  atomic.Pointer[snapshotState[V]]
	stop   context.CancelFunc
	done   chan struct{}
}

// Held is a snapshot's value at one time.
type Held[V any] struct {
	Value   V
	Expires time.Time // when the value is as old as it may be
	Err     error     // why the latest reload failed, if it did
}

// Overdue reports whether the value is too old, and readers no longer wait for its reload.
func (h Held[V]) Overdue() bool {
	late := time.Since(h.Expires)
	return late > patience || late > 0 && h.Err != nil
}

type snapshotState[V any] struct {
	Held[V]
	replaced chan struct{}
}

const (
	// patience is how long past its expiry readers wait for a value's reload.
	patience = time.Second
	// retryPause keeps a failing source from being asked without a break.
	retryPause = time.Second
)

// NewSnapshot loads the first value, with the zero value as previous, and then
// reloads in the background until Close. maxAge must be positive.
func NewSnapshot[V any](ctx context.Context, maxAge time.Duration, load func(ctx context.Context, previous V) (V, error)) (*Snapshot[V], error) {
	var none V
	started := time.Now()
	value, err := load(ctx, none)
	if err != nil {
		return nil, err
	}
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	s := &Snapshot[V]{maxAge: maxAge, load: load, stop: stop, done: make(chan struct{})}
	s.state.Store(&snapshotState[V]{Held: Held[V]{Value: value, Expires: started.Add(maxAge)}, replaced: make(chan struct{})})
	go s.keepFresh(background, time.Since(started))
	return s, nil
}

func (s *Snapshot[V]) keepFresh(ctx context.Context, took time.Duration) {
	defer close(s.done)
	for {
		old := s.state.Load()
		pause := time.Until(old.Expires) - min(s.maxAge/10+2*took, s.maxAge/2)
		if old.Err != nil {
			pause = min(retryPause, s.maxAge)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		started := time.Now()
		value, err := recovering(ctx, func(ctx context.Context) (V, error) { return s.load(ctx, old.Value) })
		held := Held[V]{Value: value, Expires: started.Add(s.maxAge)}
		took = time.Since(started)
		if err != nil {
			held = Held[V]{Value: old.Value, Expires: old.Expires, Err: err}
		}
		s.state.Store(&snapshotState[V]{Held: held, replaced: make(chan struct{})})
		close(old.replaced)
	}
}

// Peek returns what is held, however old.
func (s *Snapshot[V]) Peek() Held[V] { return s.state.Load().Held }

// Get returns the value and whether it was current when Get was called. It
// waits a moment for a reload that is late, and never for one that has failed.
func (s *Snapshot[V]) Get(ctx context.Context) (held Held[V], current bool) {
	asked := time.Now()
	for {
		state := s.state.Load()
		current = !asked.After(state.Expires)
		if current || state.Err != nil {
			return state.Held, current
		}
		select {
		case <-state.replaced:
		case <-time.After(time.Until(state.Expires.Add(patience))):
			return state.Held, false
		case <-ctx.Done():
			return state.Held, false
		}
	}
}

// Close stops the reloads and waits for a running one to end.
func (s *Snapshot[V]) Close() {
	s.stop()
	<-s.done
}
