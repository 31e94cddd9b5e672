package dao

import (
	"context"
	"iter"
	"slices"

	"kpiserver/cache"
	"kpiserver/internal/query/plan"
	"kpiserver/kpi"
)

// Rolling asks for what a roll-up needs.
type Rolling struct {
	Series    []Series // all that a reply of any type would show; an entity may come up more than once
	Wanted    int      // how many of them, from the first, to read now
	Range     kpi.Range
	Open      OpenEnds     // of Range
	Buckets   kpi.Buckets  // of Range
	Calendar  kpi.Calendar // of Buckets
	Statistic kpi.Statistic
	Filter    kpi.Filter
}

// Summed is the summaries of consecutive stretches of one series.
type Summed struct {
	Stretches []Stretch
	Read      int64 // the measurements that they stand for, before the filter
}

// Stretch is the summary of the time that starts at From, within one bucket.
type Stretch struct {
	From kpi.Time
	kpi.Summary
}

// Summaries is like Read, but has the source sum the measurements up. It
// returns nil if that would not pay, which depends on r and the data alone.
// Where the source cannot sum the values, a run has their unfiltered block.
func (d *Dataset) Summaries(ctx context.Context, r Rolling) (iter.Seq2[Run, error], error) {
	source, ok := As[Summarizer](d.generation.source)
	if !ok || d.InTable() || !r.Statistic.Function.Summable() {
		return nil, nil
	}
	profile, err := d.profile(ctx)
	if err != nil {
		return nil, err
	}
	estimate := profile.estimate(r.Series, r.Range)
	if estimate == 0 || !source.SummariesPay(d.storedKey(), Work{Measurements: estimate}) { // spares most roll-ups the plan
		return nil, nil
	}
	if days := d.newDayReader(source, r, profile); days != nil {
		return days.runs(ctx), nil
	}
	planned := newSummaryPlan(r, profile.step, estimate)
	if !source.SummariesPay(d.storedKey(), planned.work) {
		return nil, nil
	}
	return readBatches(ctx, func(context.Context) (batchReader, error) {
		return &summaryReader{summaryLoader: d.newSummaryLoader(source, r, planned.work), data: d, plan: planned}, nil
	}), nil
}

// summaryReader reads summaries by the roll-up's own buckets.
type summaryReader struct {
	summaryLoader
	data    *Dataset
	plan    *summaryPlan
	started int // batches
}

// summaryBatchesAtOnce keeps several of a database's cores busy, and leaves most
// of a pool's connections to other requests.
const summaryBatchesAtOnce = 3

func (*summaryReader) atOnce() int { return summaryBatchesAtOnce }

func (r *summaryReader) start(ctx context.Context) pendingBatch {
	batches := r.plan.batches[r.started:]
	if len(batches) == 0 || batches[0].Parts[0].Series >= r.rolling.Wanted {
		return nil
	}
	r.started++
	batch, calls := batches[0], r.calls(batches[0])
	own := r.data.detached()
	load := func(ctx context.Context) ([]summaryResult, error) { return r.loadAll(ctx, own, calls) }
	wait := func() ([]summaryResult, error) { return load(ctx) }
	if slices.ContainsFunc(calls, func(c summaryCall) bool { return !r.data.hasRelation(c.key) }) {
		const bytesInTransit = 160 // for each summary
		loading := min(r.plan.work.Summaries, summaryBatchesAtOnce*summariesPerBatch)
		if err := r.data.session.admit(ctx, int64(loading)*bytesInTransit); err != nil {
			return func() (runs, error) { return nil, err }
		}
		wait = cache.Ahead(ctx, load)
	}
	return func() (runs, error) {
		results, err := wait()
		if err != nil {
			return nil, err
		}
		r.data.session.stale = r.data.session.stale || own.session.stale
		return r.runs(ctx, batch, results), nil
	}
}

func (r *summaryReader) calls(batch plan.Batch) []summaryCall {
	series := make([]Series, len(batch.Parts))
	for i, part := range batch.Parts {
		series[i] = r.rolling.Series[part.Series]
	}
	entities := distinctKeys(series)
	var calls []summaryCall
	for _, bounds := range r.plan.calls(batch) {
		calls = append(calls, r.call(entities, bounds))
	}
	return calls
}

// runs gives the summaries of a batch's wanted series, or their measurements if the source could not add them up.
func (r *summaryReader) runs(ctx context.Context, batch plan.Batch, results []summaryResult) runs {
	wanted := slices.DeleteFunc(slices.Clone(batch.Parts), func(part plan.Part) bool { return part.Series >= r.rolling.Wanted })
	if slices.ContainsFunc(results, func(result summaryResult) bool { return result.beyondRange }) {
		return r.measurements(ctx, wanted, batch.Range)
	}
	var found []Run
	for _, part := range wanted {
		for _, result := range results {
			if summed, has := result.series[r.rolling.Series[part.Series].Key]; has {
				found = append(found, Run{Index: part.Series, Summed: summed})
			}
		}
	}
	return each(found)
}

func (r *summaryReader) measurements(ctx context.Context, parts []plan.Part, within kpi.Range) runs {
	reading := Reading{Range: within}
	for _, part := range parts {
		reading.Series = append(reading.Series, r.rolling.Series[part.Series])
	}
	return func(yield func(Run, error) bool) {
		for run, err := range r.data.Read(ctx, reading) {
			run.Index = parts[run.Index].Series
			if !yield(run, err) {
				return
			}
		}
	}
}
