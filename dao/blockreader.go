package dao

import (
	"context"
	"errors"
	"math"
	"slices"

	"kpiserver/internal/query/plan"
	"kpiserver/kpi"
)

// Batches start small, for a quick first byte, and then grow. Sizes count measurements.
const (
	firstBatch           = 1 << 17
	firstBatchOfLongRead = 1 << 13 // enough to start a download
	largestBatch         = 1 << 18 // of all that are being read at once
	batchOverflow        = 1 << 20 // a batch that turns out larger is given up and split

	measurementsPerBlock = 4096
	blocksPerSeries      = 1024 // at most, however sparse the series is
)

// blockReader reads measurements as blocks, through the cache.
type blockReader struct {
	data     *Dataset
	series   []Series // the wanted ones, and then any spare ones
	wanted   int      // how many of them are
	estimate float64  // of the wanted measurements
	span     kpi.Time // the usual length of a block
	planner  *plan.Planner

	taken   int // the batches that have been handed on
	retries int // batches that were started before the latest retry are discarded
}

func newBlockReader(ctx context.Context, d *Dataset, reading Reading) (*blockReader, error) {
	profile, err := d.profile(ctx)
	if err != nil {
		return nil, err
	}
	r := &blockReader{
		data: d, series: reading.Series, wanted: len(reading.Series),
		estimate: profile.estimate(reading.Series, reading.Range),
		span:     powerOfTwo(profile.step * measurementsPerBlock),
	}
	options := plan.Options{Ranges: wantedRanges(reading.Series, reading.Range), Step: profile.step, Size: firstBatch, Cut: r.cut}
	if r.estimate > batchOverflow {
		options.Size = firstBatchOfLongRead
	}
	// Spare series come along only if one batch holds all, as the next request would otherwise need a query anyway.
	if len(reading.Spare) > 0 && r.estimate > 0 {
		withSpare := options
		withSpare.Ranges = slices.Concat(options.Ranges, wantedRanges(reading.Spare, reading.Range))
		withSpare.Cut = nil
		if plan.IsOneBatch(withSpare) {
			r.series = slices.Concat(reading.Series, reading.Spare)
			options = withSpare
		}
	}
	r.planner = plan.New(options)
	return r, nil
}

// powerOfTwo rounds up, so that a small change in the data leaves blocks where they are.
func powerOfTwo(length float64) kpi.Time {
	return 1 << int(min(max(math.Ceil(math.Log2(length)), 6), 59))
}

// part adds what the cache needs to know to a part of the plan.
func (r *blockReader) part(planned plan.Part) part {
	series := r.series[planned.Series]
	return part{
		index: planned.Series, spare: planned.Series >= r.wanted,
		entity: series.Key, wanted: planned.Range, end: series.Extent.To,
		span:    max(r.span, powerOfTwo(float64(series.Extent.Length()/blocksPerSeries))),
		granule: min(r.span, powerOfTwo(r.planner.Reach())) / 64,
	}
}

// cut ends a long part at the end of a block if it can, or else of a granule.
func (r *blockReader) cut(long plan.Part, length kpi.Time) kpi.Time {
	p, start := r.part(long), long.Range.From
	for _, unit := range []kpi.Time{p.span, p.granule} {
		if end := (start + length).Floor(unit); end > start {
			return end
		}
	}
	return (start + 1).Ceil(p.granule)
}

// atOnce is two, which keep a second core and the source busy. A very long
// reading starts with one, for a quick first byte.
func (r *blockReader) atOnce() int {
	if r.estimate <= firstBatch || r.estimate > batchOverflow && r.taken < 2 {
		return 1
	}
	return 2
}

func (r *blockReader) start(ctx context.Context) pendingBatch {
	planned, more := r.planner.Next()
	if !more {
		return nil
	}
	session := r.data.session
	batch := blockBatch{
		parts:      make([]part, len(planned.Parts)),
		splittable: planned.Splittable(),
		bytes:      int64(min(r.estimate, largestBatch)) * bytesPerMeasurement * 3 / 2,
		keep:       r.estimate*bytesPerMeasurement < float64(session.dao.keepPerRead) && session.kept < session.dao.keepPerRead,
	}
	for i, one := range planned.Parts {
		batch.parts[i] = r.part(one)
	}
	wait, retries := r.data.fetch(ctx, batch), r.retries
	return func() (runs, error) {
		blocks, err := wait() // even for a batch to discard, so that loads do not pile up
		overflowed := errors.Is(err, errOverflow)
		switch {
		case err != nil && !overflowed:
			return nil, err
		case retries != r.retries:
			return each(nil), nil
		case overflowed:
			r.retries++
			r.planner.Retry(planned)
			return each(nil), nil
		}
		found, count := batch.runs(blocks)
		r.taken++
		r.planner.Learn(planned, count, largestBatch/r.atOnce())
		return each(found), nil
	}
}

// runs cuts the blocks of each part to what is wanted, and counts those measurements.
func (b blockBatch) runs(blocks [][]kpi.Block) (found []Run, count int) {
	found = make([]Run, 0, len(b.parts))
	for i, p := range b.parts {
		if p.spare {
			break
		}
		for _, whole := range blocks[i] {
			block := whole.Within(p.wanted)
			if block.Len() > 0 {
				found = append(found, Run{Index: p.index, Block: block})
				count += block.Len()
			}
		}
	}
	return found, count
}

func each(list []Run) runs {
	return func(yield func(Run, error) bool) {
		for _, run := range list {
			if !yield(run, nil) {
				return
			}
		}
	}
}
