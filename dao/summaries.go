package dao

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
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
	Buckets   kpi.Buckets // of Range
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
	if estimate == 0 || !source.SummariesPay(d.Metric.Key, Work{Measurements: estimate}) { // spares most roll-ups the plan
		return nil, nil
	}
	planned := newSummaryPlan(r, profile.step, estimate)
	if !source.SummariesPay(d.Metric.Key, planned.work) {
		return nil, nil
	}
	return readBatches(ctx, func(context.Context) (batchReader, error) {
		return &summaryReader{data: d, source: source, rolling: r, plan: planned}, nil
	}), nil
}

// summaryReader reads summaries, which are cached with the relationships.
type summaryReader struct {
	data    *Dataset
	source  Summarizer
	rolling Rolling
	plan    *summaryPlan
	started int // batches
}

// summaryBatchesAtOnce keeps several of a database's cores busy, and leaves most
// of a pool's connections to other requests.
const summaryBatchesAtOnce = 3

func (*summaryReader) atOnce() int { return summaryBatchesAtOnce }

// summaryCall is one call to the source, with the key that it is cached under.
type summaryCall struct {
	request SummaryRequest
	key     []string
}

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
	entities := make([]string, len(batch.Parts))
	for i, part := range batch.Parts {
		entities[i] = r.rolling.Series[part.Series].Key
	}
	slices.Sort(entities)
	statistic, filter := r.rolling.Statistic, r.rolling.Filter
	request := SummaryRequest{
		Metric: r.data.Metric.Key, Entities: slices.Compact(entities),
		Function: statistic.Function, Filter: filter,
	}
	if request.Function == kpi.Compliance {
		request.Target = statistic.Target
	}
	var calls []summaryCall
	for _, bounds := range r.plan.calls(batch) {
		request.Bounds = bounds
		text := fmt.Appendln(appendKey(nil, request.Entities...), bounds, request.Function, request.Target, filter.Above, filter.Below)
		digest := sha256.Sum256(text)
		calls = append(calls, summaryCall{request: request, key: []string{"summaries", request.Metric, string(digest[:])}})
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

// summaryResult is the answer to one call.
type summaryResult struct {
	series      map[string]Summed // by entity
	beyondRange bool
	size        int64
}

func (s summaryResult) bytes() int64 { return s.size }

const bytesPerStretch = 32

// loadAll may run on another goroutine, so it takes a dataset of its own.
func (r *summaryReader) loadAll(ctx context.Context, data *Dataset, calls []summaryCall) ([]summaryResult, error) {
	results := make([]summaryResult, len(calls))
	for i, c := range calls {
		var err error
		results[i], err = related(ctx, data, c.key, func(ctx context.Context, data *Dataset) (summaryResult, error) {
			return r.load(ctx, data, c.request)
		})
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (r *summaryReader) load(ctx context.Context, data *Dataset, request SummaryRequest) (summaryResult, error) {
	summaries, err := call(ctx, data, func(ctx context.Context, _ Source) ([]Summary, error) {
		return r.source.Summaries(ctx, request)
	})
	if errors.Is(err, ErrBeyondRange) {
		return summaryResult{beyondRange: true}, nil
	}
	if err != nil {
		return summaryResult{}, err
	}
	result := summaryResult{series: byEntity(summaries, request.Bounds)}
	result.size = int64(len(summaries)*bytesPerStretch + len(result.series)*bytesPerSeries)
	if r.plan.work.Summaries*bytesPerStretch > float64(data.session.dao.keepPerRead/8) {
		result.size = notKept // the whole roll-up would push too much out
	}
	return result, nil
}

// byEntity sorts summaries wholly, so that they are always added up in one order.
func byEntity(summaries []Summary, bounds []kpi.Time) map[string]Summed {
	slices.SortFunc(summaries, func(a, b Summary) int {
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), a.Stretch-b.Stretch,
			cmp.Compare(a.Value, b.Value), cmp.Compare(a.Weight, b.Weight))
	})
	series := map[string]Summed{}
	stretches := make([]Stretch, len(summaries))
	first := 0 // of the present entity
	for i, summary := range summaries {
		if summary.Entity != summaries[first].Entity {
			first = i
		}
		stretches[i] = Stretch{From: bounds[summary.Stretch], Summary: summary.Summary}
		series[summary.Entity] = Summed{Stretches: stretches[first : i+1], Read: series[summary.Entity].Read + summary.Read}
	}
	return series
}
