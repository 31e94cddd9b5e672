// Package admission admits requests against a bound on their working memory.
package admission

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// Lane is a share of the budget. Memory that slow clients and stalled queries
// can hold for long is kept apart from what a reply from the cache needs.
type Lane uint8

// The lanes.
const (
	Results Lane = iota // buckets, percentiles and rows being merged
	Reading             // measurements that were not in the cache
	Drawing             // pixels, for as long as it takes to draw them
	lanes
)

// trifle is what a request may use of a lane without asking.
const trifle = 1 << 20

// huge is a need that must not come on top of the garbage of the one before it.
const huge = 64 << 20

// ErrBusy is the refusal of a request for which there is no room even to wait.
var ErrBusy = errors.New("too many requests are waiting for memory")

// Budget is safe for concurrent use.
type Budget struct {
	sizes       [lanes]int64
	free        [lanes]*semaphore.Weighted
	waiting     atomic.Int64
	mostWaiting int64
	places      chan struct{} // holds a token for each Turn
}

// New shares bytes among the lanes.
func New(bytes int64, mostWaiting int) *Budget {
	b := &Budget{sizes: [lanes]int64{Results: bytes / 4, Reading: bytes / 2, Drawing: bytes / 4}, mostWaiting: int64(mostWaiting)}
	b.places = make(chan struct{}, max(2*runtime.GOMAXPROCS(0), 4))
	for lane, size := range b.sizes {
		b.free[lane] = semaphore.NewWeighted(size)
	}
	return b
}

// Waiting is the number of requests that wait for memory.
func (b *Budget) Waiting() int64 { return b.waiting.Load() }

// Ticket is what one request holds. It is not safe for concurrent use.
type Ticket struct {
	Turn   Turn
	budget *Budget
	held   [lanes]int64
}

// Ticket returns one that holds nothing.
func (b *Budget) Ticket() *Ticket { return &Ticket{budget: b, Turn: Turn{places: b.places}} }

// Take raises what t holds of a lane to bytes, waiting if need be.
// A need that is larger than the lane takes all of it, and so runs alone.
func (t *Ticket) Take(ctx context.Context, lane Lane, bytes int64) error {
	wanted := t.held
	if bytes > trifle {
		wanted[lane] = max(wanted[lane], min(bytes, t.budget.sizes[lane]))
	}
	if wanted == t.held {
		return nil
	}
	var err error
	if t.budget.free[lane].TryAcquire(wanted[lane] - t.held[lane]) {
		t.held = wanted
	} else {
		t.Turn.Pause(ctx, func() { err = t.wait(ctx, lane, wanted) })
	}
	if err == nil && bytes > huge {
		debug.FreeOSMemory()
	}
	return err
}

func (t *Ticket) wait(ctx context.Context, lane Lane, wanted [lanes]int64) error {
	defer t.budget.waiting.Add(-1)
	if t.budget.waiting.Add(1) > t.budget.mostWaiting {
		return ErrBusy
	}
	for later := lane; later < lanes; later++ { // all wait for lanes in one order, so none wait for each other
		t.Return(later)
	}
	for later := lane; later < lanes; later++ {
		if wanted[later] > 0 && t.budget.free[later].Acquire(ctx, wanted[later]) != nil {
			return errors.Join(ErrBusy, context.Cause(ctx))
		}
		t.held[later] = wanted[later]
	}
	return nil
}

// Return gives back all that t holds of a lane.
func (t *Ticket) Return(lane Lane) {
	if t.held[lane] > 0 {
		t.budget.free[lane].Release(t.held[lane])
		t.held[lane] = 0
	}
}

// ReturnAll ends the ticket's use.
func (t *Ticket) ReturnAll() {
	t.Turn.End()
	for lane := range lanes {
		t.Return(lane)
	}
}
