package dao

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"kpiserver/kpi"
)

// summaryLoader makes the calls of one roll-up, whose results are cached with the relationships.
type summaryLoader struct {
	source  Summarizer
	metric  string
	rolling Rolling
	keep    bool // false if the whole roll-up would push too much out of the cache
}

func (d *Dataset) newSummaryLoader(source Summarizer, r Rolling, work Work) summaryLoader {
	keep := work.Summaries*bytesPerStretch <= float64(d.session.dao.keepPerRead/8)
	return summaryLoader{source: source, metric: d.storedKey(), rolling: r, keep: keep}
}

// summaryCall is one call to the source, with the key that it is cached under.
type summaryCall struct {
	request SummaryRequest
	key     []string
}

func (r summaryLoader) call(entities []string, bounds []kpi.Time) summaryCall {
	statistic, filter := r.rolling.Statistic, r.rolling.Filter
	request := SummaryRequest{Metric: r.metric, Entities: entities, Bounds: bounds, Function: statistic.Function, Filter: filter}
	if request.Function == kpi.Compliance {
		request.Target = statistic.Target
	}
	text := fmt.Appendln(appendKey(nil, entities...), bounds, request.Function, request.Target, filter.Above, filter.Below)
	digest := sha256.Sum256(text)
	return summaryCall{request: request, key: []string{"summaries", r.metric, string(digest[:])}}
}

// distinctKeys returns those of the series' entities, in ascending order.
func distinctKeys(series []Series) []string {
	keys := make([]string, len(series))
	for i, one := range series {
		keys[i] = one.Key
	}
	slices.Sort(keys)
	return slices.Compact(keys)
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
func (r summaryLoader) loadAll(ctx context.Context, data *Dataset, calls []summaryCall) ([]summaryResult, error) {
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

func (r summaryLoader) load(ctx context.Context, data *Dataset, request SummaryRequest) (summaryResult, error) {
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
	if !r.keep {
		result.size = notKept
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
