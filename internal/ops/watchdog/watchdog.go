// Package watchdog tells a database that has stalled from a query that is slow.
// A dead server refuses connections at once, but a frozen or cut-off one says
// nothing, and every request would wait out its whole time limit.
package watchdog

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"kpiserver/dao"
	"kpiserver/kpi"
)

var errStalled = fmt.Errorf("%w: it has stopped answering", dao.ErrUnavailable)

// Source passes calls on. When one is slow, it tries a new connection; if that
// gets no answer either, all calls fail at once until one does.
type Source struct {
	source   dao.Source
	connect  func(context.Context) error
	patience time.Duration
	reads    *semaphore.Weighted
	closed   context.Context
	close    context.CancelFunc
	probes   sync.WaitGroup

	mutex     sync.Mutex      // guards the rest
	answering context.Context // ends when the database stalls
	stall     context.CancelFunc
	probing   bool
	succeeded int64 // reads
}

// Watch guards a source. connect opens and closes a connection outside its
// pool, which slow queries may have filled, and gets patience to do so.
func Watch(source dao.Source, connections int, connect func(context.Context) error, patience time.Duration) *Source {
	s := &Source{source: source, connect: connect, patience: patience, reads: semaphore.NewWeighted(mostReads(connections))}
	s.closed, s.close = context.WithCancel(context.Background())
	s.answering, s.stall = context.WithCancel(context.Background())
	return s
}

// Close ends the watch and leaves the source open.
func (s *Source) Close() error {
	s.mutex.Lock()
	s.close()
	s.mutex.Unlock()
	s.probes.Wait()
	return nil
}

func (s *Source) state() (answering context.Context, succeeded int64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.answering, s.succeeded
}

func guarded[T any](ctx context.Context, s *Source, call func(context.Context) (T, error)) (result T, err error) {
	answering, _ := s.state()
	if answering.Err() != nil {
		return result, errStalled
	}
	watched, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(answering, cancel)()
	defer time.AfterFunc(s.patience/3, func() { s.suspect(watched) }).Stop()
	if result, err = call(watched); err != nil && answering.Err() != nil && ctx.Err() == nil {
		return result, errStalled
	}
	return result, err
}

// suspect has the database probed now and then, for as long as a call lasts.
func (s *Source) suspect(call context.Context) {
	for call.Err() == nil {
		s.mutex.Lock()
		if !s.probing && s.closed.Err() == nil {
			s.probing = true
			s.probes.Go(s.probe)
		}
		s.mutex.Unlock()
		pause(call, s.patience/3)
	}
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}

// silent takes a refusal for an answer: calls then fail quickly by themselves.
func (s *Source) silent() bool {
	ctx, cancel := context.WithTimeout(s.closed, s.patience)
	defer cancel()
	deadline, _ := ctx.Deadline() // a socket's own deadline can come just before the context's
	return s.connect(ctx) != nil && !time.Now().Before(deadline)
}

func (s *Source) probe() {
	_, before := s.state()
	silent := s.silent()
	if _, after := s.state(); silent && after == before {
		s.stall() // only this goroutine changes it
		for silent {
			silent = s.silent()
		}
		s.mutex.Lock()
		s.answering, s.stall = context.WithCancel(context.Background())
		s.mutex.Unlock()
	}
	pause(s.closed, s.patience/3) // so that many slow calls do not mean many connections
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.probing = false
}

// Ping reports whether the database answers, even while the pool is busy.
func (s *Source) Ping(ctx context.Context) error {
	if answering, _ := s.state(); answering.Err() != nil {
		return errStalled
	}
	if pool, ok := s.source.(interface{ Ping(context.Context) error }); ok {
		brief, cancel := context.WithTimeout(ctx, s.patience/10)
		defer cancel()
		if err := pool.Ping(brief); err == nil || !errors.Is(brief.Err(), context.DeadlineExceeded) {
			return err
		}
	}
	return s.connect(ctx)
}

// Version is not guarded, as only files have one.
func (s *Source) Version(ctx context.Context) (string, error) {
	if versioner, ok := s.source.(dao.Versioner); ok {
		return versioner.Version(ctx)
	}
	return "", nil
}

// Metrics implements dao.Source, as the methods below do.
func (s *Source) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	return guarded(ctx, s, s.source.Metrics)
}

// Entities is guarded.
func (s *Source) Entities(ctx context.Context) ([]kpi.Entity, error) {
	return guarded(ctx, s, s.source.Entities)
}

// Groups is guarded.
func (s *Source) Groups(ctx context.Context) ([]kpi.Group, error) {
	return guarded(ctx, s, s.source.Groups)
}

// Members is guarded.
func (s *Source) Members(ctx context.Context, classification string) ([]dao.Membership, error) {
	return guarded(ctx, s, func(ctx context.Context) ([]dao.Membership, error) { return s.source.Members(ctx, classification) })
}

// Extents is guarded.
func (s *Source) Extents(ctx context.Context, metric string, entities []string) ([]dao.Extent, error) {
	return guarded(ctx, s, func(ctx context.Context) ([]dao.Extent, error) { return s.source.Extents(ctx, metric, entities) })
}

// NewestTimes is guarded.
func (s *Source) NewestTimes(ctx context.Context, metric, entity string, limit int) ([]kpi.Time, error) {
	return guarded(ctx, s, func(ctx context.Context) ([]kpi.Time, error) { return s.source.NewestTimes(ctx, metric, entity, limit) })
}
