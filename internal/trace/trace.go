// Package trace follows one request through the layers that serve it.
package trace

import "context"

// Trace is the record of one request.
type Trace struct {
	Key string // letters, digits and hyphens only, so it is safe in SQL, headers and logs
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
