package dao

import (
	"context"
	"errors"
	"iter"
	"slices"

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
	firstOfMany   = 1 << 13 // enough to start a download
	largestBatch  = 1 << 18 // of all that are being read at once
	batchOverflow = 1 << 20 // a batch that turns out larger is given up and split
	batchEntities = 1000
)

// Read yields the measurements series by series, each in ascending time, in
// runs that are not empty. It holds a batch or two in memory at a time, and
// makes one query for all that the cache lacks of a batch. An error ends it.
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
	firstSize := float64(firstBatch)
	if estimate > batchOverflow {
		firstSize = firstOfMany
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	r := batchReader{data: d, plan: newPlanner(reading, sample.step, firstSize), estimate: estimate}
	for r.startMore(ctx) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		next, blocks, err := r.take()
		if err != nil {
			return err
		}
		if !yieldBatch(next, blocks, yield) {
			break
		}
	}
	return nil
}

func yieldBatch(b batch, blocks [][]kpi.Block, yield func(Run) bool) bool {
	for i, part := range b.parts {
		for _, block := range blocks[i] {
			if block = block.Within(part.wanted); part.index >= 0 && block.Len() > 0 && !yield(Run{Index: part.index, Block: block}) {
				return false
			}
		}
	}
	return true
}

// batchReader reads the batches of a plan in order.
type batchReader struct {
	data     *Dataset
	plan     *planner
	estimate float64
	started  []startedBatch
	taken    int
}

type startedBatch struct {
	batch
	wait func() ([][]kpi.Block, error)
}

// atOnce is how many batches are read at a time. Two keep a second core and the
// source busy. A very long reading starts with one, for a quick first byte.
func (r *batchReader) atOnce() int {
	if r.estimate <= firstBatch || r.estimate > batchOverflow && r.taken < 2 {
		return 1
	}
	return 2
}

// startMore reports whether any batch is left to take.
func (r *batchReader) startMore(ctx context.Context) bool {
	session := r.data.session
	for len(r.started) < r.atOnce() {
		next, more := r.plan.next()
		if !more {
			break
		}
		next.bytes = int64(min(r.estimate, largestBatch)) * bytesPerMeasurement * 3 / 2
		next.keep = r.estimate*bytesPerMeasurement < float64(session.dao.keepPerRead) && session.kept < session.dao.keepPerRead
		r.started = append(r.started, startedBatch{next, r.data.fetch(ctx, next)})
	}
	return len(r.started) > 0
}

// take returns an empty batch in place of one that overflowed.
func (r *batchReader) take() (batch, [][]kpi.Block, error) {
	first := r.started[0]
	r.started = slices.Delete(r.started, 0, 1)
	blocks, err := first.wait()
	if errors.Is(err, errOverflow) {
		for _, later := range r.started { // it starts in the wrong place now, but must not pile up
			if _, err := later.wait(); err != nil && !errors.Is(err, errOverflow) {
				return batch{}, nil, err
			}
		}
		r.started = nil
		r.plan.retrySmaller(first.batch)
		return batch{}, nil, nil
	}
	r.taken++
	r.plan.learn(first.batch, blocks, largestBatch/r.atOnce())
	return first.batch, blocks, err
}
