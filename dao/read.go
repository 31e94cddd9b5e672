package dao

import (
	"context"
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

// runs is a stream of measurements. An error ends it.
type runs = iter.Seq2[Run, error]

// Read yields the measurements series by series, each in ascending time, in
// runs that are not empty. It holds a batch or two in memory at a time, and
// makes one query for all that the cache lacks of a batch. An error ends it.
func (d *Dataset) Read(ctx context.Context, reading Reading) iter.Seq2[Run, error] {
	if len(reading.Series) == 0 || reading.Range.Empty() {
		return func(func(Run, error) bool) {}
	}
	if d.InTable() {
		return d.readTable(ctx, reading)
	}
	return readBatches(ctx, func(ctx context.Context) (batchReader, error) { return newBlockReader(ctx, d, reading) })
}

// batchReader reads a plan's batches, as blocks or as summaries.
type batchReader interface {
	// start begins to load the next batch. It returns nil if there is none for now.
	start(ctx context.Context) pendingBatch
	// atOnce is how many batches may be loading.
	atOnce() int
}

// pendingBatch waits for a batch that is loading.
type pendingBatch func() (runs, error)

// readBatches yields the runs of each batch in order, while the next ones load.
func readBatches(ctx context.Context, open func(context.Context) (batchReader, error)) runs {
	return func(yield func(Run, error) bool) {
		ctx, cancel := context.WithCancel(ctx) // ends the loads that are no longer wanted
		defer cancel()
		reader, err := open(ctx)
		if err == nil {
			err = yieldBatches(ctx, reader, func(run Run) bool { return yield(run, nil) })
		}
		if err != nil {
			yield(Run{}, err)
		}
	}
}

func yieldBatches(ctx context.Context, reader batchReader, yield func(Run) bool) error {
	var loading []pendingBatch
	for {
		for len(loading) < reader.atOnce() {
			pending := reader.start(ctx)
			if pending == nil {
				break
			}
			loading = append(loading, pending)
		}
		if len(loading) == 0 {
			return nil
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		batch, err := loading[0]()
		if err != nil {
			return err
		}
		loading[0] = nil // so that its measurements can be collected
		loading = loading[1:]
		for run, err := range batch {
			if err != nil || !yield(run) {
				return err
			}
		}
	}
}

// wantedRanges returns what each series has of a range.
func wantedRanges(series []Series, within kpi.Range) []kpi.Range {
	ranges := make([]kpi.Range, len(series))
	for i, one := range series {
		ranges[i] = one.Extent.Intersect(within)
	}
	return ranges
}

// admit asks for the memory to read what the cache lacks.
func (s *Session) admit(ctx context.Context, bytes int64) error {
	if s.Admit == nil {
		return nil
	}
	return s.Admit(ctx, bytes)
}
