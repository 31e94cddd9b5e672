package partitions

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// route sorts entities by part. A part that owns none gets nil.
func (s *Source) route(entities []string) [][]string {
	routed := make([][]string, len(s.parts))
	for _, entity := range entities {
		owner := s.bounds.Owner(entity)
		routed[owner] = append(routed[owner], entity)
	}
	return routed
}

// Extents implements [dao.Source].
func (s *Source) Extents(ctx context.Context, metric string, entities []string) ([]dao.Extent, error) {
	routed := s.route(entities)
	lists, err := askEach(ctx, s, func(ctx context.Context, i int, part dao.Source) ([]dao.Extent, error) {
		if entities != nil && routed[i] == nil {
			return nil, nil
		}
		return part.Extents(ctx, metric, routed[i])
	})
	return owned(s, lists, func(e dao.Extent) string { return e.Entity }), err
}

// NewestTimes implements [dao.Source].
func (s *Source) NewestTimes(ctx context.Context, metric, entity string, limit int) ([]kpi.Time, error) {
	return s.parts[s.bounds.Owner(entity)].Source.NewestTimes(ctx, metric, entity, limit)
}

// Measurements implements [dao.Source]. It asks only the parts that own one of
// the entities, and those all at once.
func (s *Source) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	routed := s.route(selection.Entities)
	if only := slices.IndexFunc(routed, func(own []string) bool { return len(own) == len(selection.Entities) }); only >= 0 {
		return s.parts[only].Source.Measurements(ctx, selection, emit)
	}
	out := &funnel{emit: emit}
	_, err := askEach(ctx, s, func(ctx context.Context, i int, part dao.Source) (none struct{}, err error) {
		if routed[i] != nil {
			err = out.drain(ctx, part, dao.Selection{Metric: selection.Metric, Entities: routed[i], Range: selection.Range})
		}
		return none, err
	})
	return err
}

// funnel lets several parts share one emit.
type funnel struct {
	mutex sync.Mutex
	emit  func(kpi.Measurement) error
	err   error // emit's first
}

// drain passes measurements on by the handful, so that parts seldom wait for each other.
func (f *funnel) drain(ctx context.Context, part dao.Source, selection dao.Selection) error {
	const handful = 512
	held := make([]kpi.Measurement, 0, handful)
	err := part.Measurements(ctx, selection, func(m kpi.Measurement) error {
		held = append(held, m)
		if len(held) < handful {
			return nil
		}
		held = held[:0]
		return f.pass(held[:handful])
	})
	if err != nil {
		return err
	}
	return f.pass(held)
}

func (f *funnel) pass(measurements []kpi.Measurement) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for i := 0; i < len(measurements) && f.err == nil; i++ {
		f.err = f.emit(measurements[i])
	}
	return f.err
}

// SummariesPay implements [dao.Summarizer]. They must pay in every part.
func (s *Source) SummariesPay(metric string, work dao.Work) bool {
	return !slices.ContainsFunc(s.parts, func(part Part) bool {
		summarizer, ok := dao.As[dao.Summarizer](part.Source)
		return !ok || !summarizer.SummariesPay(metric, work)
	})
}

// Summaries implements [dao.Summarizer]. Each is of one entity, so they are
// the same however the entities are split.
func (s *Source) Summaries(ctx context.Context, request dao.SummaryRequest) ([]dao.Summary, error) {
	routed := s.route(request.Entities)
	lists, err := askEach(ctx, s, func(ctx context.Context, i int, part dao.Source) ([]dao.Summary, error) {
		own := request
		own.Entities = routed[i]
		if own.Entities == nil {
			return nil, nil
		}
		summarizer, ok := dao.As[dao.Summarizer](part)
		if !ok {
			return nil, fmt.Errorf("%s makes no summaries", s.parts[i].Name)
		}
		return summarizer.Summaries(ctx, own)
	})
	return slices.Concat(lists...), err
}

// FullSummaries implements [dao.FullSummarizer]. It asks the parts at once.
func (s *Source) FullSummaries(ctx context.Context, request dao.SummaryRequest, emit func(*dao.Row) error) error {
	routed := s.route(request.Entities)
	var turn sync.Mutex
	_, err := askEach(ctx, s, func(ctx context.Context, i int, part dao.Source) (none struct{}, err error) {
		own := request
		own.Entities = routed[i]
		if own.Entities == nil {
			return none, nil
		}
		summarizer, ok := dao.As[dao.FullSummarizer](part)
		if !ok {
			return none, fmt.Errorf("%s: %w", s.parts[i].Name, errors.ErrUnsupported)
		}
		return none, summarizer.FullSummaries(ctx, own, func(row *dao.Row) error {
			turn.Lock()
			defer turn.Unlock()
			return emit(row)
		})
	})
	return err
}
