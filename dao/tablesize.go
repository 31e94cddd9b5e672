package dao

import (
	"context"
	"time"

	"kpiserver/kpi"
)

// sizing is a call for a table's size that is under way. It belongs to no request, as
// it may take longer than a page waits.
type sizing struct {
	done chan struct{}
	err  error // once it is done
}

// ensureSize asks for the table's size at first, and after a batch has belied it.
func (t *timeline) ensureSize(ctx context.Context) error {
	s := t.startSizing(ctx)
	if s == nil {
		return nil
	}
	select {
	case <-s.done:
		return s.err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// startSizing joins the call that is under way, or starts one. It is nil if none is needed.
func (t *timeline) startSizing(ctx context.Context) *sizing {
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	if t.sized || t.tooLarge() || t.source == nil {
		return nil
	}
	if t.sizing != nil {
		return t.sizing
	}
	s := &sizing{done: make(chan struct{})}
	t.sizing = s
	t.cache.background.start(ctx, t.askSize, func(err error) {
		t.cache.mutex.Lock()
		defer t.cache.mutex.Unlock()
		s.err, t.sizing = err, nil
		close(s.done)
	})
	return s
}

func (t *timeline) askSize(ctx context.Context) error {
	size, err := retrying(ctx, func(ctx context.Context) (TableSize, error) { return t.source.TableSize(ctx, t.Key) })
	if err != nil {
		return t.origin.blame(err)
	}
	t.setSize(size)
	return nil
}

// setSize plans the batches, and gives up on a whole table that cannot fit.
func (t *timeline) setSize(size TableSize) {
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	if t.sized {
		return
	}
	if t.size.Rows == 0 || size.Rows > t.size.Rows*2 {
		t.cuts = mergeCuts(t.cuts, t.evenCuts(size)...)
	}
	t.size, t.sized = size, true
	leastRowBytes := max(float64(2+len(t.Dimensions)+len(t.Metrics)), t.rowBytes)
	if t.whole && len(t.pieces) == 0 && float64(size.Rows)*leastRowBytes > float64(t.cache.room(t)) {
		t.refusedAt = time.Now()
	}
}

// estimate guesses how many rows a table has within a range.
func (s TableSize) estimate(within kpi.Range) float64 {
	if s.Extent.Empty() {
		return float64(s.Rows)
	}
	return float64(s.Rows) * float64(s.Extent.Intersect(within).Length()) / float64(s.Extent.Length())
}

// estimateAll is estimate for several ranges.
func (s TableSize) estimateAll(ranges []kpi.Range) (rows float64) {
	for _, r := range ranges {
		rows += s.estimate(r)
	}
	return rows
}
