// Package trace follows one request through the layers that serve it.
package trace

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Trace is the record of one request. A load that several requests share
// counts for the one that began it.
type Trace struct {
	Key string // letters, digits and hyphens only, so it is safe in SQL, headers and logs; empty for a reload
	// Detailed keeps each call, not only the totals. Set it before the first.
	Detailed bool

	Caches [Tiers]Lookups

	mutex  sync.Mutex // guards the rest
	totals Totals
	calls  []Call
}

type contextKey struct{}

// With returns a context that carries t.
func With(ctx context.Context, t *Trace) context.Context {
	return context.WithValue(ctx, contextKey{}, t)
}

// From returns the trace that ctx carries, or nil.
func From(ctx context.Context) *Trace {
	if t, ok := ctx.Value(contextKey{}).(*Trace); ok {
		return t
	}
	return nil
}

// Tier is one of the caches.
type Tier uint8

// The tiers.
const (
	Metadata Tier = iota
	Relationships
	Measurements
	Replies
	Tiers // their number
)

func (t Tier) String() string {
	return [Tiers]string{"metadata", "relationships", "measurements", "replies"}[t]
}

// Lookups counts how a cache answered.
type Lookups struct {
	Hits, Misses atomic.Int64
}

// Looked counts one lookup. It does nothing on a nil trace.
func (t *Trace) Looked(tier Tier, hit bool) {
	switch {
	case t == nil:
	case hit:
		t.Caches[tier].Hits.Add(1)
	default:
		t.Caches[tier].Misses.Add(1)
	}
}

// Call is a dao.Call, which this package lies below.
type Call struct {
	Source     string
	Query      string
	Metric     string
	SQL        string
	Parameters []string
	Rows       int64
	Took       time.Duration
	Wait       time.Duration
	Err        error
}

// Totals sums calls. Those that ran side by side each add their whole time.
type Totals struct {
	Calls, Rows int64
	Took, Wait  time.Duration
}

// mostCalls bounds the calls that a detailed trace keeps.
const mostCalls = 200

// Called counts one call. It does nothing on a nil trace.
func (t *Trace) Called(call Call) {
	if t == nil {
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.totals.Calls++
	t.totals.Rows += call.Rows
	t.totals.Took += call.Took
	t.totals.Wait += call.Wait
	if t.Detailed && len(t.calls) < mostCalls {
		t.calls = append(t.calls, call)
	}
}

// Calls returns the totals so far and, if t is detailed, the first calls.
func (t *Trace) Calls() (Totals, []Call) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.totals, slices.Clone(t.calls)
}

// Milliseconds is the unit of logs and reports, to the microsecond.
func Milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
