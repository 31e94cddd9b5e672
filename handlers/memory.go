package handlers

import (
	"context"

	"kpiserver/internal/ops/admission"
)

// memory is one request's claim on the working memory. It is a model.Memory.
type memory struct {
	ctx    context.Context
	ticket *admission.Ticket
}

func (m memory) Reserve(bytes int64) error { return m.ticket.Claim(m.ctx, admission.Results, bytes) }

// admit is asked by the DAO, before it reads what the cache lacks.
func (m memory) admit(ctx context.Context, bytes int64) error {
	return m.ticket.Claim(ctx, admission.Reading, bytes)
}

func (m memory) Borrow(bytes int64, work func() error) error {
	return m.hold(admission.Pixels, bytes, work)
}

// forBoard does work with room for a compressor and the tiles' models, each of which is too small to be claimed.
func (m memory) forBoard(work func() error) error {
	const bytesPerBoard = 2_000_000
	return m.hold(admission.Boards, bytesPerBoard, work)
}

func (m memory) hold(lane admission.Lane, bytes int64, work func() error) error {
	if err := m.ticket.Claim(m.ctx, lane, bytes); err != nil {
		return err
	}
	defer m.ticket.Release(lane)
	return work()
}

// release is called before a finished reply is sent, so that a slow client holds nothing.
func (m memory) release() { m.ticket.ReleaseAll() }

// sharedClaim adds up what the parts of one reply reserve, as a board may hold all its tiles at once.
type sharedClaim struct {
	whole memory
	total int64
	most  int64 // all that there is; to claim more would only collect garbage each time
}

func (c *sharedClaim) part() *claimPart { return &claimPart{of: c} }

// claimPart is a model.Memory.
type claimPart struct {
	of       *sharedClaim
	reserved int64
}

func (p *claimPart) Reserve(bytes int64) error {
	more := max(bytes-p.reserved, 0)
	p.reserved += more
	p.of.total += more
	return p.of.whole.Reserve(min(p.of.total, max(bytes, p.of.most)))
}

func (p *claimPart) Borrow(bytes int64, work func() error) error {
	return p.of.whole.Borrow(bytes, work)
}
