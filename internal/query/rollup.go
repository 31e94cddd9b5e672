package query

import (
	"context"
	"iter"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// Aggregates yields, for each of the first count series in turn, one aggregate a
// bucket. The caller may keep the slices. An error ends it.
func (a *Answer) Aggregates(ctx context.Context, count int) iter.Seq2[[]kpi.Aggregate, error] {
	count = min(count, len(a.Series))
	switch {
	case count*a.Buckets.Len() > a.limits.Points:
		return func(yield func([]kpi.Aggregate, error) bool) { yield(nil, a.tooManyPoints(count, len(a.Series))) }
	case a.table != nil:
		return a.table.aggregates(ctx, a.Series[:count], a.Series)
	case a.Every.Unit == kpi.All && a.ranked: // sorting has computed them
		return func(yield func([]kpi.Aggregate, error) bool) {
			for _, series := range a.Series[:count] {
				if !yield(series.overall, nil) {
					return
				}
			}
		}
	}
	return a.rollUp(ctx, count, a.Buckets)
}

// Rest pools the series from the one at first on, each measurement once, and returns
// one aggregate a bucket.
func (a *Answer) Rest(ctx context.Context, first int) ([]kpi.Aggregate, error) {
	var pooled iter.Seq2[[]kpi.Aggregate, error]
	if a.table != nil {
		pooled = a.table.rest(ctx, a.Series, first)
	} else {
		rest := *a
		rest.probed = 0
		rest.setSeries([]Series{pool(a.Series[first:])})
		pooled = rest.rollUp(ctx, 1, a.Buckets)
	}
	for aggregates, err := range pooled {
		return aggregates, err
	}
	return nil, nil
}

func (a *Answer) rollUp(ctx context.Context, count int, buckets kpi.Buckets) iter.Seq2[[]kpi.Aggregate, error] {
	buckets = buckets.Later(a.lag)
	return func(yield func([]kpi.Aggregate, error) bool) {
		var input runs
		var err error
		emit := func(aggregates []kpi.Aggregate) bool { return yield(aggregates, nil) }
		if a.tracks() {
			input, emit, err = a.tracking(ctx, count, buckets, emit)
		} else {
			input, err = a.measurementsOrSummaries(ctx, count, buckets)
		}
		if err == nil && a.of != "" {
			input, emit, err = a.countingGroups(ctx, buckets, input, emit)
		}
		if err == nil {
			err = rollUp(input, a.Series[:count], kpi.NewRollup(a.Statistic, buckets), a.limits.PercentileValues, emit)
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// rollUp pools the runs of each series' members, and hands each series' buckets
// to emit until that returns false. It holds one series at a time.
func rollUp(input runs, series []Series, rollup *kpi.Rollup, mostHeld int, emit func([]kpi.Aggregate) bool) error {
	walk := memberWalk{series: series, rollup: rollup, emit: emit}
	for run, err := range input {
		if err != nil {
			return err
		}
		for walk.started <= run.Index {
			if !walk.step() {
				return nil
			}
		}
		rollup.Add(run.Block)
		for _, stretch := range run.Summed.Stretches {
			rollup.AddSummary(stretch.From, stretch.Summary)
		}
		if rollup.Held() > mostHeld {
			return facets.Invalidf("from", "A percentile can hold %s measurements of one series at once (limits.percentile_values). "+
				"Try a shorter range, such as from=latest-7d, or fewer entities.", words.Count(mostHeld))
		}
	}
	for walk.step() { // through the members and series that have no run
	}
	return nil
}

// memberWalk goes through every member of every series, as one without
// measurements in the range is still expected.
type memberWalk struct {
	series  []Series // those not yet emitted
	rollup  *kpi.Rollup
	emit    func([]kpi.Aggregate) bool
	next    int // the member of series[0] to start next
	started int // members, over all series
}

// step starts the next member, or emits a series that has none left. It returns
// false when emit does, or when all series have been emitted.
func (w *memberWalk) step() bool {
	if len(w.series) == 0 {
		return false
	}
	members := w.series[0].Members
	if w.next == len(members) {
		w.series = w.series[1:]
		w.next = 0
		return w.emit(w.rollup.Finish())
	}
	if extent := members[w.next].Extent; !extent.Empty() {
		w.rollup.Member(extent.From)
	}
	w.next++
	w.started++
	return true
}
