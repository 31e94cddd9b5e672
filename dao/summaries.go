package dao

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"kpiserver/cache"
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
	source, ok := d.view.source.(Summarizer)
	if !ok || !r.Statistic.Function.Summable() {
		return nil, nil
	}
	sample, sampleErr := d.profile(ctx)
	if sampleErr != nil {
		return nil, sampleErr
	}
	estimate, err := d.Estimate(ctx, r.Series, r.Range)
	if err != nil || estimate == 0 || !source.SummariesPay(d.Metric.Key, Work{Measurements: estimate}) {
		return nil, err
	}
	s := &summing{data: d, source: source, Rolling: r, summaryPlan: newSummaryPlan(r, sample.step, estimate)}
	if !source.SummariesPay(d.Metric.Key, s.work) {
		return nil, nil
	}
	return func(yield func(Run, error) bool) {
		if err := s.read(ctx, func(run Run) bool { return yield(run, nil) }); err != nil {
			yield(Run{}, err)
		}
	}, nil
}

// summing reads the chunks of a plan.
type summing struct {
	data   *Dataset
	source Summarizer
	Rolling
	*summaryPlan
}

// chunksAtOnce keeps several of a database's cores busy, and leaves most of a
// pool's connections to other requests.
const chunksAtOnce = 3

// loadedChunk has one sheet for each call.
type loadedChunk struct {
	sheets []sheet
	stale  bool
}

func (s *summing) read(ctx context.Context, yield func(Run) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	wanted := slices.DeleteFunc(slices.Clone(s.chunks), func(c chunk) bool { return c.first >= s.Wanted })
	var started []func() (loadedChunk, error)
	for i, c := range wanted {
		for _, next := range wanted[i+len(started) : min(i+chunksAtOnce, len(wanted))] {
			wait, err := s.start(ctx, next)
			if err != nil {
				return err
			}
			started = append(started, wait)
		}
		loaded, err := started[0]()
		if started = started[1:]; err != nil {
			return err
		}
		s.data.session.stale = s.data.session.stale || loaded.stale
		if more, err := s.yieldChunk(ctx, c, loaded.sheets, yield); !more {
			return err
		}
	}
	return nil
}

func (s *summing) yieldChunk(ctx context.Context, c chunk, sheets []sheet, yield func(Run) bool) (more bool, err error) {
	series := s.Series[c.first:min(c.end, s.Wanted)]
	if slices.ContainsFunc(sheets, func(one sheet) bool { return one.beyondRange }) {
		more = true
		err := s.data.read(ctx, Reading{Series: series, Range: kpi.Range{From: s.bounds[c.from], To: s.bounds[c.to]}}, func(run Run) bool {
			run.Index += c.first
			more = yield(run)
			return more
		})
		return more && err == nil, err
	}
	for i, one := range series {
		for _, sheet := range sheets {
			if summed, found := sheet.series[one.Key]; found && !one.Extent.Empty() && !yield(Run{Index: c.first + i, Summed: summed}) {
				return false, nil
			}
		}
	}
	return true, nil
}

// start loads what the cache lacks of a chunk on another goroutine.
func (s *summing) start(ctx context.Context, c chunk) (wait func() (loadedChunk, error), err error) {
	requests, keys := s.requests(c)
	own := s.data.detached()
	load := func(ctx context.Context) (loaded loadedChunk, err error) {
		for i, request := range requests {
			one, err := related(ctx, own, keys[i], func(ctx context.Context, _ *Dataset) (sheet, error) { return s.load(ctx, request) })
			if err != nil {
				return loadedChunk{}, err
			}
			loaded.sheets = append(loaded.sheets, one)
		}
		loaded.stale = own.session.stale
		return loaded, nil
	}
	if !slices.ContainsFunc(keys, func(key []string) bool { return !s.data.hasRelation(key) }) {
		return func() (loadedChunk, error) { return load(ctx) }, nil
	}
	if admit := s.data.session.Admit; admit != nil {
		const bytesInTransit = 160 // for each summary
		if err := admit(ctx, int64(min(s.work.Summaries, chunksAtOnce*summariesPerChunk))*bytesInTransit); err != nil {
			return nil, err
		}
	}
	return cache.Ahead(ctx, load), nil
}

// requests returns the calls for a chunk, and the key that each is cached under.
func (s *summing) requests(c chunk) (requests []SummaryRequest, keys [][]string) {
	entities := map[string]bool{}
	for _, series := range s.Series[c.first:c.end] {
		entities[series.Key] = true
	}
	request := SummaryRequest{Metric: s.data.Metric.Key, Entities: slices.Sorted(maps.Keys(entities)), Function: s.Statistic.Function, Filter: s.Filter}
	if request.Function == kpi.Compliance {
		request.Target = s.Statistic.Target
	}
	for _, request.Bounds = range s.calls(c) {
		digest := sha256.Sum256(fmt.Append(appendKey(nil, request.Entities...), " ", request.Bounds, request.Function,
			" ", request.Target, " ", request.Filter.Above, " ", request.Filter.Below))
		requests, keys = append(requests, request), append(keys, []string{"summaries", request.Metric, string(digest[:])})
	}
	return requests, keys
}

// sheet is the answer to one call.
type sheet struct {
	series      map[string]Summed
	beyondRange bool
	size        int64
}

func (s sheet) bytes() int64 { return s.size }

const bytesPerStretch = 32

func (s *summing) load(ctx context.Context, request SummaryRequest) (sheet, error) {
	summaries, err := retrying(ctx, func(ctx context.Context) ([]Summary, error) { return s.source.Summaries(ctx, request) })
	if errors.Is(err, ErrBeyondRange) {
		return sheet{beyondRange: true}, nil
	} else if err != nil {
		return sheet{}, s.data.view.failure(err)
	}
	slices.SortFunc(summaries, func(a, b Summary) int { // wholly, so that they are always added up in one order
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), a.Stretch-b.Stretch, cmp.Compare(a.Value, b.Value), cmp.Compare(a.Weight, b.Weight))
	})
	loaded, stretches, first := sheet{series: map[string]Summed{}}, make([]Stretch, len(summaries)), 0
	for i, summary := range summaries {
		if summary.Entity != summaries[first].Entity {
			first = i
		}
		stretches[i] = Stretch{From: request.Bounds[summary.Stretch], Summary: summary.Summary}
		loaded.series[summary.Entity] = Summed{Stretches: stretches[first : i+1], Read: loaded.series[summary.Entity].Read + summary.Read}
	}
	loaded.size = int64(len(summaries)*bytesPerStretch + len(loaded.series)*bytesPerSeries)
	if s.work.Summaries*bytesPerStretch > float64(s.data.session.dao.keepPerRead/8) {
		loaded.size = notKept // the whole roll-up would push too much out
	}
	return loaded, nil
}
