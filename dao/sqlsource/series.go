package sqlsource

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// task is a set of the things that a reader can be asked for.
type task uint8

const (
	extentsTask task = 1 << iota
	newestTimesTask
	measurementsTask
)

// readersOf returns the readers that may know something of the metric.
func (s *Source) readersOf(metric string, wanted task) []*reader {
	var readers []*reader
	for _, r := range s.readers {
		if r.skips&wanted == 0 && (r.metric == "" || r.metric == metric) && len(r.metricKeys.values(metric)) > 0 {
			readers = append(readers, r)
		}
	}
	return readers
}

// Measurements implements [dao.Source].
func (s *Source) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	for _, r := range s.readersOf(selection.Metric, measurementsTask) {
		if err := r.readMeasurements(ctx, s.runner, selection, emit); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Extents implements [dao.Source].
func (s *Source) Extents(ctx context.Context, metric string, entities []string) ([]dao.Extent, error) {
	var extents []dao.Extent
	index, wanted := map[string]int{}, setOf(entities)
	add := func(extent dao.Extent) {
		if i, found := index[extent.Entity]; found {
			extents[i].First, extents[i].Last = min(extents[i].First, extent.First), max(extents[i].Last, extent.Last)
		} else if entities == nil || wanted[extent.Entity] {
			index[extent.Entity] = len(extents)
			extents = append(extents, extent)
		}
	}
	for _, r := range s.readersOf(metric, extentsTask) {
		if err := s.readExtents(ctx, r, metric, entities, add); err != nil {
			return nil, err
		}
	}
	return extents, ctx.Err()
}

func (s *Source) readExtents(ctx context.Context, r *reader, metric string, entities []string, add func(dao.Extent)) error {
	if r.spider != nil {
		return s.readSpiderExtents(ctx, r, metric, entities, add)
	}
	if entities == nil && r.extents != nil && r.extents.Uses("high") {
		return s.readExtentsByRange(ctx, r, metric, add)
	}
	if r.extents != nil && (entities == nil || r.extentsOf == nil) {
		return r.readExtents(ctx, s.runner, r.statement(*r.extents, metric, nil, database.AllTime()), add)
	}
	if entities == nil {
		all, err := s.Entities(ctx)
		if err != nil {
			return err
		}
		for _, entity := range all {
			entities = append(entities, entity.Key)
		}
	}
	if r.extentsOf == nil {
		return r.readMeasurements(ctx, s.runner, dao.Selection{Metric: metric, Entities: entities, Range: database.AllTime()},
			func(m kpi.Measurement) error {
				add(dao.Extent{Entity: m.Entity, First: m.Time, Last: m.Time})
				return nil
			})
	}
	for batch := range r.batches(*r.extentsOf, entities) {
		if err := r.readExtents(ctx, s.runner, r.statement(*r.extentsOf, metric, batch, database.AllTime()), add); err != nil {
			return err
		}
	}
	return nil
}

// NewestTimes implements [dao.Source].
func (s *Source) NewestTimes(ctx context.Context, metric, entity string, limit int) ([]kpi.Time, error) {
	if limit <= 0 {
		return nil, nil
	}
	var times []kpi.Time
	trim := func() {
		slices.Sort(times)
		times = slices.Delete(times, 0, max(len(times)-limit, 0))
	}
	add := func(t kpi.Time) {
		times = append(times, t)
		if len(times)/2 > limit {
			trim()
		}
	}
	for _, r := range s.readersOf(metric, newestTimesTask) {
		if err := r.readNewestTimes(ctx, s.runner, metric, entity, limit, add); err != nil {
			return nil, err
		}
	}
	trim()
	return times, ctx.Err()
}

func setOf(keys []string) map[string]bool {
	set := make(map[string]bool, len(keys))
	for _, key := range keys {
		set[key] = true
	}
	return set
}
