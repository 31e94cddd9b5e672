package dao

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

const (
	// rowsPerSummaryBatch takes a database a second or two.
	rowsPerSummaryBatch = 1 << 20
	// bytesPerSummary is about what the cache needs for one.
	bytesPerSummary = 32
)

// summarizedRows returns summaries of a table that is too large, unless they would
// be about as many as the rows. They are by day if those are few, so that other
// buckets and ranges reuse them, and else by the request's own buckets.
func (d *Dataset) summarizedRows(ctx context.Context, request RowsRequest) (rows columns.Rows, pay bool, err error) {
	size, sizeErr := d.tableSize(ctx)
	extent, extentErr := d.Extent(ctx)
	combinations, err := d.combinations(ctx, request.Columns)
	if err := errors.Join(sizeErr, extentErr, err); err != nil {
		return columns.Rows{}, false, err
	}
	day, calendar := kpi.One(kpi.Day), request.Calendar
	request.Range = outToDays(request.Range, request.Open, extent, calendar)
	if extent.Empty() || request.Range.Empty() {
		return columns.Rows{}, false, nil
	}

	count := func(every kpi.Period) float64 { return combinations * float64(request.Range.Length()/every.Length()+1) }
	measurements := size.estimate(request.Range)
	switch {
	case request.Every.Unit >= kpi.Day && count(day) <= measurements/20 && count(day)*bytesPerSummary <= float64(d.session.tables.budget/8):
		request.Every = day
	case count(request.Every) > measurements/2:
		return columns.Rows{}, false, nil
	}
	days := wholeDays(request.Range, calendar)
	if days.Empty() {
		return columns.Rows{}, false, nil
	}
	request.Target = cmp.Or(request.Target, d.Metric.Target) // so that its compliance reuses them too
	f := d.table.summaryForm(request, days, d.table.summaries)
	if count(request.Every)*bytesPerSummary <= float64(d.session.tables.budget) {
		rows, err = d.heldSummaries(ctx, d.sizedTimeline(f, size), request.Range, days)
		if !errors.Is(err, errTooLarge) {
			return rows, true, err
		}
	}
	return d.streamed(ctx, f, size, request.Range), true, nil
}

// OpenEnds says which ends of a range are only those of the data, as it was last
// seen. Measurements that have come beyond such an end since may be counted.
type OpenEnds struct{ From, To bool }

// outToDays moves each end of a range that reaches past the data to the edge of the
// data's outermost day, so that it needs whole days only. Only an open end moves outward.
func outToDays(r kpi.Range, open OpenEnds, extent kpi.Range, calendar kpi.Calendar) kpi.Range {
	first := calendar.Bucket(extent.From, kpi.One(kpi.Day)).From
	last := calendar.Bucket(extent.To-1, kpi.One(kpi.Day)).To
	if r.From <= first || open.From && r.From <= extent.From {
		r.From = first
	}
	if r.To >= last || open.To && r.To >= extent.To {
		r.To = last
	}
	return r
}

// wholeDays returns those that lie within a range.
func wholeDays(r kpi.Range, calendar kpi.Calendar) kpi.Range {
	return kpi.Range{From: calendar.Bucket(r.From-1, kpi.One(kpi.Day)).To, To: calendar.Bucket(r.To, kpi.One(kpi.Day)).From}
}

// combinations guesses at most how many the labels in some columns have.
func (d *Dataset) combinations(ctx context.Context, wanted []int) (float64, error) {
	sample, err := d.sample(ctx)
	product := 1.0
	for column, isWanted := range d.table.wanted(wanted) {
		if isWanted && err == nil {
			product *= float64(max(sample.Dictionaries[column].Groups().Len()-1, 1))
		}
	}
	return product, err
}

// heldSummaries takes whole days from the cache. The hours before and after them are
// likely to move with the clock, and are read each time.
func (d *Dataset) heldSummaries(ctx context.Context, t *timeline, within, days kpi.Range) (columns.Rows, error) {
	rows, err := d.heldRows(ctx, t, days)
	if err != nil {
		return columns.Rows{}, err
	}
	rows = rows.Within(days)
	var odd [2][]*columns.Slice
	for i, edge := range []kpi.Range{{From: within.From, To: days.From}, {From: days.To, To: within.To}} {
		if edge.Empty() {
			continue
		}
		odd[i], err = t.readBatch(ctx, edge, t.dictionaries)
		if err != nil {
			return columns.Rows{}, err
		}
	}
	rows.Held = slices.Concat(odd[0], rows.Held, odd[1])
	return rows, nil
}

// summarizing is [TableSummarizer.TableSummaries].
type summarizing func(context.Context, TableSummaryRequest, func(*Row) error) error

// summaryForm has a stretch for each bucket, or for each part of one that a batch covers.
func (m tableMetric) summaryForm(request RowsRequest, days kpi.Range, summarize summarizing) *form {
	t, day, calendar := m.table, kpi.One(kpi.Day), request.Calendar
	wanted := t.wanted(request.Columns)
	f := &form{
		table: t, wanted: wanted, values: SummaryValues, summarized: true, batchRows: rowsPerSummaryBatch,
		key:   fmt.Sprintln(t.id, "summaries", m.place, wanted, calendar.Zone, startsFor(request.Every, calendar), request.Every, request.Filter, request.Target),
		round: func(t kpi.Time) kpi.Time { return calendar.Bucket(t, day).From },
	}
	if request.Every.Unit > kpi.Day || request.Every.Length() > kpi.OneDay { // such summaries serve one range only
		f.indivisible = true
		f.key += fmt.Sprint(days)
	}
	template := TableSummaryRequest{
		Table: t.Key, Metric: m.place, Entity: wanted[columns.EntityColumn], Dimensions: wanted[1:],
		Filter: request.Filter, Target: request.Target,
	}
	f.read = func(ctx context.Context, within kpi.Range, emit func(*Row) error) error {
		batch := template
		batch.Bounds = []kpi.Time{within.From}
		for last := within.From; last < within.To; {
			next := within.To
			if request.Every.Unit != kpi.All {
				next = min(next, calendar.Bucket(last, request.Every).To)
			}
			batch.Bounds, last = append(batch.Bounds, next), next
		}
		return summarize(ctx, batch, emit)
	}
	return f
}

// startsFor gives the starts of weeks and years if they move such buckets, so that all calendars share their days.
func startsFor(every kpi.Period, calendar kpi.Calendar) string {
	if every.Unit <= kpi.Day {
		return ""
	}
	return calendar.WeekStart.String() + " " + calendar.YearStart.String()
}

// summaries has the source make them if it can.
func (t *table) summaries(ctx context.Context, request TableSummaryRequest, emit func(*Row) error) error {
	source, ok := As[TableSummarizer](t.origin.source)
	if !ok {
		return SummarizeRows(ctx, t.rows, request, emit)
	}
	emitted := false
	err := source.TableSummaries(ctx, request, func(row *Row) error {
		if len(row.Values) != SummaryValues || len(row.Labels) != len(t.Dimensions) {
			return errReshaped
		}
		emitted = true
		return emit(row)
	})
	if errors.Is(err, errors.ErrUnsupported) && !emitted {
		return SummarizeRows(ctx, t.rows, request, emit)
	}
	return err
}
