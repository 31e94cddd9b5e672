package dao

import (
	"context"
	"errors"
	"iter"

	"kpiserver/kpi"
)

// Reading asks for measurements of a metric.
type Reading struct {
	Series []Series // an entity may come up more than once
	Range  kpi.Range
	// Spare series are not wanted now, but are likely to be soon. They are
	// cached along with the others if that costs little.
	Spare []Series
}

// Run is consecutive measurements of one series of a reading.
type Run struct {
	Index  int // in Reading.Series
	Block  kpi.Block
	Summed Summed // in place of Block, from [Dataset.Summaries] only
}

// Batches start small, for a quick first byte, and then grow. Sizes count measurements.
const (
	firstBatch    = 1 << 17
	largestBatch  = 1 << 18
	batchOverflow = 1 << 20 // a batch that turns out larger is given up and split
	batchEntities = 1000
)

// Read yields the measurements series by series, each in ascending time, in
// runs that are not empty. It holds one batch in memory at a time, and makes
// one query for all that the cache lacks of a batch. An error ends it.
func (d *Dataset) Read(ctx context.Context, reading Reading) iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		if err := d.read(ctx, reading, func(run Run) bool { return yield(run, nil) }); err != nil {
			yield(Run{}, err)
		}
	}
}

func (d *Dataset) read(ctx context.Context, reading Reading, yield func(Run) bool) error {
	if len(reading.Series) == 0 || reading.Range.Empty() {
		return nil
	}
	sample, err := d.profile(ctx)
	if err != nil {
		return err
	}
	estimate, err := d.Estimate(ctx, reading.Series, reading.Range)
	if err != nil {
		return err
	}
	fitsCache := estimate*bytesPerMeasurement < float64(d.session.dao.keepPerRead)
	plan := newPlanner(reading, sample.step)
	for next, more := plan.next(); more; next, more = plan.next() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		next.bytes = int64(min(estimate, largestBatch)) * bytesPerMeasurement * 3 / 2
		next.keep = fitsCache && d.session.kept < d.session.dao.keepPerRead
		blocks, err := d.fetch(ctx, next)
		if errors.Is(err, errOverflow) {
			plan.retrySmaller()
			continue
		}
		if err != nil {
			return err
		}
		plan.advance(blocks)
		for i, part := range next.parts {
			for _, block := range blocks[i] {
				if block = block.Within(part.wanted); part.index >= 0 && block.Len() > 0 && !yield(Run{Index: part.index, Block: block}) {
					return nil
				}
			}
		}
	}
	return nil
}
