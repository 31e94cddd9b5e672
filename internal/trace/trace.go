// Package trace follows one request through the layers that serve it.
package trace

import (
	"context"
	"sync/atomic"
)

// Trace is the record of one request.
type Trace struct {
	Key string // letters, digits and hyphens only, so it is safe in SQL, headers and logs

	Caches [Tiers]Lookups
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
