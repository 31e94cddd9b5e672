// Package admission makes requests wait for working memory, so that together
// they stay within a bound.
package admission

import (
	"context"
	"errors"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// Lane is a share of the budget.
type Lane uint8

// The lanes. A slow client or a stalled query can hold memory for long. With a
// lane for each use, one slow download of a huge result stops no other reading,
// and neither of them stops a picture from the cache.
const (
	Boards  Lane = iota // what a board holds between its tiles
	Results             // buckets, and the values of a percentile
	Reading             // measurements that were not in the cache
	Pixels              // held only while they are drawn
	lanes
)

const (
	// largestFreeClaim is the most that is granted without asking.
	largestFreeClaim = 1 << 20
	// collectFrom is the size of a claim before which garbage is collected, so
	// that two large replies do not overlap in memory.
	collectFrom = 64 << 20
)

// ErrBusy is the refusal of a request for which there is no room even to wait.
var ErrBusy = errors.New("too many requests are waiting for memory")

// Budget is the working memory of all requests. It is safe for concurrent use.
type Budget struct {
	sizes       [lanes]int64
	free        [lanes]*semaphore.Weighted
	entrance    [lanes]*semaphore.Weighted // lets one newcomer at a time wait for free
	waiting     atomic.Int64
	mostWaiting int64
}

// New shares bytes among the lanes.
func New(bytes int64, mostWaiting int) *Budget {
	sizes := [lanes]int64{Boards: bytes / 8, Results: bytes / 4, Reading: bytes * 3 / 8, Pixels: bytes / 4}
	b := &Budget{sizes: sizes, mostWaiting: int64(mostWaiting)}
	for lane, size := range b.sizes {
		b.free[lane] = semaphore.NewWeighted(size)
		b.entrance[lane] = semaphore.NewWeighted(1)
	}
	return b
}

// Waiting is the number of requests that wait for memory.
func (b *Budget) Waiting() int64 { return b.waiting.Load() }

// Ticket is what one request holds. It is not safe for concurrent use.
type Ticket struct {
	budget *Budget
	held   [lanes]int64
	queued bool // it has waited its turn once
}

// Ticket returns one that holds nothing.
func (b *Budget) Ticket() *Ticket { return &Ticket{budget: b} }

// Claim raises what the ticket holds of a lane to so many bytes, and waits if need
// be. A claim that is larger than the lane takes all of it, and so runs alone.
func (t *Ticket) Claim(ctx context.Context, lane Lane, bytes int64) error {
	wanted := t.held
	wanted[lane] = min(bytes, t.budget.sizes[lane])
	if bytes <= largestFreeClaim || wanted[lane] <= t.held[lane] {
		return nil
	}
	if t.budget.free[lane].TryAcquire(wanted[lane] - t.held[lane]) {
		t.held = wanted
	} else if err := t.wait(ctx, lane, wanted); err != nil {
		return err
	}
	if bytes > collectFrom {
		debug.FreeOSMemory()
	}
	return nil
}

// wait gives up the lanes from first on, and takes them again in order. All wait
// in one order, so no two requests each hold what the other waits for.
func (t *Ticket) wait(ctx context.Context, first Lane, wanted [lanes]int64) error {
	waiting := t.budget.waiting.Add(1)
	defer t.budget.waiting.Add(-1)
	if waiting > t.budget.mostWaiting {
		return ErrBusy
	}
	for lane := first; lane < lanes; lane++ {
		t.Release(lane)
	}
	for lane := first; lane < lanes; lane++ {
		if wanted[lane] == 0 {
			continue
		}
		if t.acquire(ctx, lane, wanted[lane]) != nil {
			return errors.Join(ErrBusy, context.Cause(ctx))
		}
		t.held[lane] = wanted[lane]
		t.queued = true
	}
	return nil
}

// acquire sends a request to the back of the queue only once. One that needs
// more later, as a board does for each tile, then passes those that have not begun.
func (t *Ticket) acquire(ctx context.Context, lane Lane, bytes int64) error {
	if !t.queued {
		if err := t.budget.entrance[lane].Acquire(ctx, 1); err != nil {
			return err
		}
		defer t.budget.entrance[lane].Release(1)
	}
	return t.budget.free[lane].Acquire(ctx, bytes)
}

// Release gives back all that the ticket holds of a lane.
func (t *Ticket) Release(lane Lane) {
	if t.held[lane] > 0 {
		t.budget.free[lane].Release(t.held[lane])
		t.held[lane] = 0
	}
}

// ReleaseAll ends the ticket's use.
func (t *Ticket) ReleaseAll() {
	for lane := range lanes {
		t.Release(lane)
	}
}
