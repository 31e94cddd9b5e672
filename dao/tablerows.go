package dao

import (
	"context"
	"errors"
	"iter"
	"slices"

	"kpiserver/cache"
	"kpiserver/facets"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// RowsRequest says which rows of a table a question needs. It may get more columns.
type RowsRequest struct {
	Range   kpi.Range
	Columns []int // of labels; see [Dataset.Column]

	// Summable says that summaries will do in place of rows, if each lies within
	// one bucket. The rest describes them.
	Summable bool
	Open     OpenEnds // of Range
	Calendar kpi.Calendar
	Every    kpi.Period
	Filter   kpi.Filter
	Target   kpi.Target // of a compliance
}

// Rows returns rows of the metric's table. A table that fits the cache is read
// whole, and a dataset stays with one state of it. Of a larger one, the source
// makes summaries if it can, and what does not fit is streamed.
func (d *Dataset) Rows(ctx context.Context, request RowsRequest) (columns.Rows, error) {
	whole, fits, err := d.wholeTable(ctx)
	if err != nil || fits {
		return whole.Within(request.Range), err
	}
	if request.Summable && !request.Range.Empty() {
		summaries, pay, err := d.summarizedRows(ctx, request)
		if err != nil || pay {
			return summaries.NotBefore(request.Range.From), err
		}
	}
	return d.someRows(ctx, request.Range, request.Columns)
}

func (d *Dataset) wholeTimeline() *timeline {
	f := d.table.rowsForm("whole", d.table.allColumns())
	f.whole = true
	return d.session.tables.timeline(f)
}

// wholeTable returns all rows, if they fit the cache.
func (d *Dataset) wholeTable(ctx context.Context) (rows columns.Rows, fits bool, err error) {
	if d.whole == nil && d.table.Columns != nil {
		rows := d.rowsOf(d.table.Columns.Dictionaries, d.table.Columns.Held)
		d.whole = &rows
	}
	if d.whole == nil {
		rows, err := d.heldRows(ctx, d.wholeTimeline(), allTime())
		_, refused := errors.AsType[*facets.Problem](err) // a capture may have a part only
		if err != nil && !refused && !errors.Is(err, errTooLarge) {
			return columns.Rows{}, false, err
		}
		d.whole = &rows
	}
	return *d.whole, d.whole.Dictionaries != nil, nil
}

// tableSize returns the estimate that a table's reading goes by.
func (d *Dataset) tableSize(ctx context.Context) (TableSize, error) {
	if rows := d.table.Columns; rows != nil {
		return TableSize{Rows: int64(rows.Len()), Extent: rows.Extent()}, nil
	}
	t := d.wholeTimeline()
	err := t.ensureSize(ctx)
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	return t.size, err
}

func (d *Dataset) heldRows(ctx context.Context, t *timeline, within kpi.Range) (columns.Rows, error) {
	held, err := d.hold(ctx, t, within)
	if err != nil {
		return columns.Rows{}, err
	}
	return d.rowsOf(t.dictionaries, held), nil
}

func (d *Dataset) rowsOf(dictionaries []*columns.Dictionary, held []*columns.Slice) columns.Rows {
	return columns.Rows{Dictionaries: dictionaries, Metric: d.table.place, OneEntity: !d.HasEntities(), Held: held}
}

// someRows returns a range of a table that is too large: from the cache if the range is short.
func (d *Dataset) someRows(ctx context.Context, within kpi.Range, wanted []int) (columns.Rows, error) {
	size, err := d.tableSize(ctx)
	if err != nil {
		return columns.Rows{}, err
	}
	f := d.table.rowsForm("part", d.table.allColumns())
	if size.estimate(within)/f.rowsInBatchBytes()*batchBytes < float64(d.session.tables.budget)/2 {
		rows, err := d.heldRows(ctx, d.sizedTimeline(f, size), roundedOut(within))
		if !errors.Is(err, errTooLarge) {
			return rows.Within(within), err
		}
	}
	return d.streamed(ctx, d.table.rowsForm("", wanted), size, within), nil
}

func (d *Dataset) sizedTimeline(f *form, size TableSize) *timeline {
	t := d.session.tables.timeline(f)
	t.setSize(size)
	return t
}

// roundedOut widens a range a little, so that one that creeps along with the clock is found in the cache.
func roundedOut(r kpi.Range) kpi.Range {
	granule := powerOfTwo(float64(min(r.Length()/64, kpi.OneHour)))
	return kpi.Range{From: r.From.Floor(granule), To: r.To.Ceil(granule)}.Intersect(allTime())
}

// streamed reads a range anew at each pass, in flat memory but for the dictionaries.
func (d *Dataset) streamed(ctx context.Context, f *form, size TableSize, within kpi.Range) columns.Rows {
	rows := d.rowsOf(columns.NewDictionaries(len(f.wanted)), nil)
	s := &stream{form: f, cuts: f.evenCuts(size), dictionaries: rows.Dictionaries}
	rows.Stream = func(yield func(*columns.Slice, error) bool) {
		if err := d.session.admit(ctx, 2*batchesAtOnce*batchBytes); err != nil {
			yield(nil, err)
			return
		}
		s.slices(ctx, within)(yield)
	}
	return rows
}

// stream reads batches in ascending time, while the one before is used.
type stream struct {
	*form
	cuts         []kpi.Time
	dictionaries []*columns.Dictionary
}

type streamedBatch struct {
	kpi.Range
	wait func() ([]*columns.Slice, error)
}

func (s *stream) slices(ctx context.Context, within kpi.Range) iter.Seq2[*columns.Slice, error] {
	return func(yield func(*columns.Slice, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		var loading []streamedBatch
		for next := within.From; next < within.To || len(loading) > 0; {
			for next < within.To && len(loading) < batchesAtOnce {
				batch := s.start(ctx, kpi.Range{From: next, To: min(within.To, cell(s.cuts, next).To)})
				loading, next = append(loading, batch), batch.To
			}
			first := loading[0]
			loading = slices.Delete(loading, 0, 1)
			if !s.yieldBatch(ctx, first, yield) {
				return
			}
		}
	}
}

func (s *stream) start(ctx context.Context, within kpi.Range) streamedBatch {
	return streamedBatch{Range: within, wait: cache.Ahead(ctx, func(ctx context.Context) ([]*columns.Slice, error) {
		return s.readBatch(ctx, within, s.dictionaries)
	})}
}

// yieldBatch reports whether to go on.
func (s *stream) yieldBatch(ctx context.Context, batch streamedBatch, yield func(*columns.Slice, error) bool) bool {
	all, err := batch.wait()
	parts := func(yield func(*columns.Slice, error) bool) {
		for _, slice := range all {
			if !yield(slice, nil) {
				return
			}
		}
	}
	if tooMany, overflowed := errors.AsType[*overflow](err); overflowed {
		s.cuts = mergeCuts(s.cuts, tooMany.cuts...)
		parts, err = s.slices(ctx, batch.Range), nil
	}
	if err == nil {
		err = s.checkDictionaries()
	}
	if err != nil {
		yield(nil, err)
		return false
	}
	for slice, err := range parts {
		if !yield(slice, err) || err != nil {
			return false
		}
	}
	return true
}

func (s *stream) checkDictionaries() error {
	const mostBytes = 64 << 20
	for column, dictionary := range s.dictionaries {
		if dictionary.Bytes() <= mostBytes {
			continue
		}
		name := "entities"
		if column != columns.EntityColumn {
			name = "groups of " + s.Dimensions[column-1]
		}
		return facets.Invalidf("from", "There are too many %s in this range to tell them apart in memory. "+
			"Try a shorter range, such as from=latest-30d, or a cache_size that holds the table.", name)
	}
	return nil
}
