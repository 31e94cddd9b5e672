package sqlsource

import (
	"context"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// noteKeyRanges cuts many entities into a few ranges of keys of about equal
// size. Any cuts give the same extents, so they may be out of date. SQLite gets
// none, as its connections would queue for the lock on their pages.
func (s *Source) noteKeyRanges(entities []kpi.Entity) {
	const fewestInRange, mostRanges, sampled = 1000, 4, 200
	var cuts, sample []string
	if ranges := min(len(entities)/fewestInRange, mostRanges); ranges > 1 && s.db.Engine != database.SQLite {
		for i := range sampled {
			sample = append(sample, entities[i*len(entities)/sampled].Key)
		}
		slices.Sort(sample)
		for i := 1; i < ranges; i++ {
			cuts = append(cuts, sample[i*sampled/ranges])
		}
	}
	s.keyCuts.Store(&cuts)
}

// readExtentsByRange searches the ranges at once, for a query that takes :low
// and :high. Every reply about all entities waits for this after a refresh.
func (s *Source) readExtentsByRange(ctx context.Context, r *reader, metric string, add func(dao.Extent)) error {
	bounds := []string{""}
	if cuts := s.keyCuts.Load(); cuts != nil {
		bounds = append(bounds, *cuts...)
	}
	bounds = append(bounds, strings.Repeat("\U0010FFFF", feed.MaxKeyBytes/4+1)) // after every key
	found := make([][]dao.Extent, len(bounds)-1)
	group, ctx := errgroup.WithContext(ctx)
	for i := range found {
		statement := r.statement(*r.extents, metric, nil, database.AllTime(), database.Value("low", bounds[i]), database.Value("high", bounds[i+1]))
		group.Go(func() error {
			return r.readExtents(ctx, s.runner, statement, func(extent dao.Extent) { found[i] = append(found[i], extent) })
		})
	}
	err := group.Wait()
	for _, extent := range slices.Concat(found...) {
		add(extent)
	}
	return err
}
