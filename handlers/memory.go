package handlers

import (
	"context"

	"kpiserver/internal/budget"
)

// memory is one request's model.Memory.
type memory struct {
	ctx    context.Context
	ticket *budget.Ticket
}

func (m memory) Reserve(bytes int64) error { return m.ticket.Take(m.ctx, budget.Results, bytes) }

func (m memory) Borrow(bytes int64, work func() error) error {
	if err := m.ticket.Take(m.ctx, budget.Drawing, bytes); err != nil {
		return err
	}
	defer m.ticket.Return(budget.Drawing)
	return work()
}

func (m memory) admit(ctx context.Context, bytes int64) error {
	return m.ticket.Take(ctx, budget.Reading, bytes)
}
