package dao

import (
	"context"
	"errors"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// form is one way to keep a table: as its rows, or as some summaries of them.
type form struct {
	*table
	key    string
	wanted []bool // by column of labels
	values int    // in each row

	whole      bool // it holds all rows, of all time
	summarized bool
	// indivisible says that a row may stand for any part of its batch, so a batch
	// is kept or replaced as one.
	indivisible bool
	// round goes back to the nearest time at which a batch may start.
	round func(kpi.Time) kpi.Time
	// batchRows is about how many of the table's rows one call should cover.
	batchRows float64
	read      func(ctx context.Context, within kpi.Range, emit func(*Row) error) error
	// prepare, unless it is nil, reads ahead what else a question needs of a generation.
	prepare func(context.Context, *generation) error
}

const (
	// batchBytes is the most memory that the rows of one call usually take.
	batchBytes = 16 << 20
	// overflowFactor says when a batch is so much larger that it is given up and split.
	overflowFactor = 3
	// tableLoadsPerSource leaves room for a second table while one is being read.
	tableLoadsPerSource = 3
)

// rowsForm keeps the rows themselves.
func (t *table) rowsForm(key string, wanted []int) *form {
	f := &form{table: t, key: t.id + key, wanted: t.wanted(wanted), values: len(t.Metrics), read: t.rows}
	f.round = func(t kpi.Time) kpi.Time { return t }
	f.batchRows = f.rowsInBatchBytes()
	return f
}

func (f *form) rowsInBatchBytes() float64 { return batchBytes / float64(8+4*len(f.wanted)+8*f.values) }

// evenCuts divides a table into batches as if its rows were evenly spread.
func (f *form) evenCuts(size TableSize) []kpi.Time {
	const most = 10_000
	count := min(float64(size.Rows)/f.batchRows, most)
	var cuts []kpi.Time
	for i := 1.0; i < count && !size.Extent.Empty(); i++ {
		cuts = append(cuts, f.round(size.Extent.To-kpi.Time(float64(size.Extent.Length())*i/count)))
	}
	return mergeCuts(cuts)
}

func mergeCuts(cuts []kpi.Time, more ...kpi.Time) []kpi.Time {
	all := slices.Concat(cuts, more)
	slices.Sort(all)
	return slices.Compact(all)
}

// cell returns the range between two cuts that holds t.
func cell(cuts []kpi.Time, t kpi.Time) kpi.Range {
	found := allTime()
	after, _ := slices.BinarySearch(cuts, t+1)
	if after > 0 {
		found.From = cuts[after-1]
	}
	if after < len(cuts) {
		found.To = cuts[after]
	}
	return found
}

// overflow gives up a batch that has too many rows, and says where to cut it.
type overflow struct{ cuts []kpi.Time }

func (*overflow) Error() string { return errOverflow.Error() }

// rowCollector makes one call to the source.
type rowCollector func(ctx context.Context, f *form, within kpi.Range) (*columns.Builder, error)

// readBatch may give an *overflow.
func (f *form) readBatch(ctx context.Context, within kpi.Range, dictionaries []*columns.Dictionary) ([]*columns.Slice, error) {
	return f.readWith(ctx, collectBatch, within, dictionaries)
}

func (f *form) readWith(ctx context.Context, collect rowCollector, within kpi.Range, dictionaries []*columns.Dictionary) ([]*columns.Slice, error) {
	if err := f.origin.tableLoads.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer f.origin.tableLoads.Release(1)
	builder, err := retrying(ctx, func(ctx context.Context) (*columns.Builder, error) { return collect(ctx, f, within) })
	if err != nil {
		return nil, f.origin.blame(err)
	}
	return builder.Finish(within, dictionaries, f.summarized), nil
}

func (f *form) newBuilder() *columns.Builder {
	builder := columns.NewBuilder(f.wanted, f.values)
	if f.Entity != "" {
		builder.Fix(columns.EntityColumn, f.Entity)
	}
	return builder
}

func collectBatch(ctx context.Context, f *form, within kpi.Range) (*columns.Builder, error) {
	builder := f.newBuilder()
	limit := int(f.rowsInBatchBytes() * overflowFactor)
	var overflowed *overflow
	err := f.read(ctx, within, func(row *Row) error {
		if builder.Len() == limit {
			overflowed = f.split(within, builder.SampleTimes())
			if overflowed != nil {
				return overflowed
			}
			limit *= 2
		}
		f.add(builder, row)
		return nil
	})
	if overflowed != nil { // even if the source did not wrap it
		return nil, overflowed
	}
	return builder, errors.Join(err, context.Cause(ctx))
}

func (f *form) add(builder *columns.Builder, row *Row) {
	builder.Add(row.Time, row.Values, row.Weight)
	if f.wanted[columns.EntityColumn] {
		builder.Label(columns.EntityColumn, row.Entity, nil)
	}
	for i, key := range row.Labels {
		switch {
		case !f.wanted[1+i]:
		case row.Names == nil:
			builder.Label(1+i, key, nil)
		default:
			builder.Label(1+i, key, row.Names[i])
		}
	}
}

// split cuts a range by a sorted sample of the times that have been read of it. It is nil if the range cannot be cut.
func (f *form) split(within kpi.Range, sorted []kpi.Time) *overflow {
	cuts := []kpi.Time{f.round(sorted[len(sorted)-1] + 1)}
	for part := range overflowFactor {
		cuts = append(cuts, f.round(sorted[part*len(sorted)/overflowFactor]))
	}
	cuts = slices.DeleteFunc(cuts, func(t kpi.Time) bool { return t <= within.From || t >= within.To })
	if len(cuts) == 0 {
		return nil
	}
	return &overflow{cuts: cuts}
}
