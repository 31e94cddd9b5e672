package cache

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
)

// Flights lets concurrent callers with one key share one load. Unlike
// singleflight, the load outlives any one caller and is cancelled when the
// last has gone. The zero value is ready for use.
type Flights[V any] struct {
	mutex  sync.Mutex
	flying map[string]*flight[V]
}

type flight[V any] struct {
	done    chan struct{}
	cancel  context.CancelFunc
	waiting int // guarded by Flights.mutex
	value   V
	err     error
}

// Pause is given each wait for a load, and must run it. A caller can so give up
// something scarce while it waits.
type Pause func(ctx context.Context, wait func())

type pauseKey struct{}

// WithPause returns a context whose waits in [Flights.Do] go through pause.
// The loads themselves do not inherit it.
func WithPause(ctx context.Context, pause Pause) context.Context {
	return context.WithValue(ctx, pauseKey{}, pause)
}

// Do returns the result of load, which gets the values but not the deadline
// of the first caller's context. A panic in load becomes an error.
func (f *Flights[V]) Do(ctx context.Context, key string, load func(context.Context) (V, error)) (value V, err error) {
	joined := f.join(ctx, key, load)
	wait := func() {
		select {
		case <-joined.done:
			value, err = joined.value, joined.err
		case <-ctx.Done():
			f.leave(key, joined)
			err = context.Cause(ctx)
		}
	}
	if pause, ok := ctx.Value(pauseKey{}).(Pause); ok && pause != nil {
		pause(ctx, wait)
	} else {
		wait()
	}
	return value, err
}

func (f *Flights[V]) join(ctx context.Context, key string, load func(context.Context) (V, error)) *flight[V] {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if joined := f.flying[key]; joined != nil {
		joined.waiting++
		return joined
	}
	shared, cancel := context.WithCancel(context.WithoutCancel(WithPause(ctx, nil)))
	started := &flight[V]{done: make(chan struct{}), cancel: cancel, waiting: 1}
	if f.flying == nil {
		f.flying = map[string]*flight[V]{}
	}
	f.flying[key] = started
	go func() {
		started.value, started.err = recovering(shared, load)
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.end(key, started)
		close(started.done)
	}()
	return started
}

func (f *Flights[V]) leave(key string, joined *flight[V]) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	joined.waiting--
	if joined.waiting == 0 {
		f.end(key, joined)
	}
}

// end needs the mutex.
func (f *Flights[V]) end(key string, ended *flight[V]) {
	ended.cancel()
	if f.flying[key] == ended {
		delete(f.flying, key)
	}
}

func recovering[V any](ctx context.Context, load func(context.Context) (V, error)) (value V, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return load(ctx)
}
