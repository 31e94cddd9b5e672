package handlers

import (
	"context"

	"kpiserver/cache"
	"kpiserver/internal/ops/admission"
)

// takeTurn waits to compute a reply. The turn is lent to others while the
// request waits for a source or for memory, and ends before it waits for its client.
func (x *exchange) takeTurn() {
	turn := &x.memory.ticket.Turn
	x.ctx = cache.WithPause(x.ctx, turn.Pause)
	turn.Take(x.ctx)
}

// memory is one request's model.Memory.
type memory struct {
	ctx    context.Context
	ticket *admission.Ticket
}

func (m memory) Reserve(bytes int64) error { return m.ticket.Take(m.ctx, admission.Results, bytes) }

func (m memory) Borrow(bytes int64, work func() error) error {
	if err := m.ticket.Take(m.ctx, admission.Drawing, bytes); err != nil {
		return err
	}
	defer m.ticket.Return(admission.Drawing)
	return work()
}

func (m memory) admit(ctx context.Context, bytes int64) error {
	return m.ticket.Take(ctx, admission.Reading, bytes)
}
