package watchdog

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// mostReads keeps one connection of a pool for the small calls. A reload that
// queued behind reads would be late, and replies would be marked stale although
// the database answers. A small pool has none to spare.
func mostReads(connections int) int64 {
	if connections < 4 {
		return int64(connections)
	}
	return int64(connections - 1)
}

type queuedKey struct{}

// read guards a call for measurements, which waits its turn. One that works is
// a sign of life; other calls are none, as a mapping may answer them by itself.
func read[T any](ctx context.Context, s *Source, call func(context.Context) (T, error)) (T, error) {
	return guarded(ctx, s, func(ctx context.Context) (result T, err error) {
		start := time.Now()
		if err := s.reads.Acquire(ctx, 1); err != nil {
			return result, err
		}
		defer s.reads.Release(1)
		queued := new(atomic.Int64)
		queued.Store(int64(time.Since(start)))
		if result, err = call(context.WithValue(ctx, queuedKey{}, queued)); err == nil {
			s.mutex.Lock()
			defer s.mutex.Unlock()
			s.succeeded++
		}
		return result, err
	})
}

// Observer counts the time that a read waited for its turn as its first
// statement's wait for a connection.
func Observer(next dao.Observer) dao.Observer {
	return func(ctx context.Context, call dao.Call) {
		if queued, ok := ctx.Value(queuedKey{}).(*atomic.Int64); ok {
			waited := time.Duration(queued.Swap(0))
			call.Wait, call.Took = call.Wait+waited, call.Took+waited
		}
		next(ctx, call)
	}
}

// Measurements is guarded.
func (s *Source) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	_, err := read(ctx, s, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, s.source.Measurements(ctx, selection, emit)
	})
	return err
}

// SummariesPay is false for a source that is no dao.Summarizer.
func (s *Source) SummariesPay(metric string, work dao.Work) bool {
	summarizer, ok := s.source.(dao.Summarizer)
	return ok && summarizer.SummariesPay(metric, work)
}

// Summaries is guarded.
func (s *Source) Summaries(ctx context.Context, request dao.SummaryRequest) ([]dao.Summary, error) {
	summarizer, ok := s.source.(dao.Summarizer)
	if !ok {
		return nil, errors.ErrUnsupported
	}
	return read(ctx, s, func(ctx context.Context) ([]dao.Summary, error) { return summarizer.Summaries(ctx, request) })
}
