package query

import (
	"context"
	"fmt"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// resolveRange sets the answer's clock and range.
func (a *Answer) resolveRange(ctx context.Context, q Question) (err error) {
	a.clock = facets.Clock{
		Calendar: rules.Calendar(a.Metric, q.Zone),
		Now:      rules.Present(a.Metric, q.Zone, q.Now),
		Dates:    a.Metric.Dates,
	}
	if !q.Range.Empty() {
		a.Range = clampRange(q.Range, a.Metric.Dates)
		return nil
	}
	var extent kpi.Range
	if needsExtent(q.From) || needsExtent(q.To) {
		extent, err = a.data.Extent(ctx)
		if err != nil {
			return fmt.Errorf("finding the metric's range: %w", err)
		}
	}
	a.open = dao.OpenEnds{From: q.From.IsZero() && a.Metric.DefaultFrom == "", To: q.To.IsZero() && !a.Metric.RunsToNow()}
	a.Range, err = resolveRange(q.From, q.To, a.Metric, extent, a.clock)
	return err
}

func needsExtent(end facets.Moment) bool { return end.IsZero() || end.FromLatest() }

// resolveRange turns from and to into times. extent is that of all the metric's measurements.
func resolveRange(from, to facets.Moment, metric kpi.Metric, extent kpi.Range, clock facets.Clock) (kpi.Range, error) {
	var r kpi.Range
	r, clock.Latest = wholeRange(metric, extent, clock)
	if err := checkOrder(from, to, clock); err != nil {
		return kpi.Range{}, err
	}
	if !to.IsZero() {
		r.To = to.Resolve(clock).To
	}
	switch {
	case !from.IsZero():
		r.From = from.Resolve(clock).From
	case metric.DefaultFrom != "":
		start, err := defaultStart(metric, clock)
		if err != nil {
			return kpi.Range{}, err
		}
		if start < r.To {
			r.From = start
		}
	}

	r = clampRange(r, metric.Dates)
	switch { // an empty range keeps the end that the question gave
	case !r.Empty():
		return r, nil
	case from.IsZero():
		return kpi.Range{From: r.To, To: r.To}, nil
	default:
		return kpi.Range{From: r.From, To: r.From}, nil
	}
}

// wholeRange is the range of a question that names none.
func wholeRange(metric kpi.Metric, extent kpi.Range, clock facets.Clock) (whole kpi.Range, latest kpi.Time) {
	if extent.Empty() {
		today := clock.Now.Floor(kpi.OneDay)
		return kpi.Range{From: today, To: today}, today
	}
	latest = rules.Latest(metric, clock.Calendar, extent.To-1)
	whole = kpi.Range{From: extent.From, To: latest}
	if period, closes := metric.PeriodEndingAt(whole.From); closes {
		whole.From = period.From
	}
	if metric.RunsToNow() {
		whole.To = clock.Now
	}
	return whole, latest
}

func defaultStart(metric kpi.Metric, clock facets.Clock) (kpi.Time, error) {
	var from facets.Moment
	if err := from.UnmarshalText([]byte(metric.DefaultFrom)); err != nil {
		return 0, facets.Invalidf("from", "The default_from of the metric %q, %q, is %v. Mend that, or try from=latest-30d.",
			metric.Key, metric.DefaultFrom, err)
	}
	return from.Resolve(clock).From, nil
}

// checkOrder refuses a range that is written backwards. Equal clock times make an empty one.
func checkOrder(from, to facets.Moment, clock facets.Clock) error {
	if from.IsZero() || to.IsZero() {
		return nil
	}
	start, end := from.Resolve(clock), to.Resolve(clock)
	if start.From > end.From && start.From >= end.To {
		return facets.Invalidf("from", "from=%s is after to=%s. Try from=%[2]s&to=%[1]s.", from, to)
	}
	return nil
}

// clampRange keeps a range within the years 1 to 9999. It rounds that of dates
// up to midnights, as a date is in the range if its start is.
func clampRange(r kpi.Range, dates bool) kpi.Range {
	r.From = min(max(r.From, kpi.MinTime), kpi.MaxTime)
	r.To = min(max(r.To, kpi.MinTime), kpi.MaxTime+1)
	if dates {
		return kpi.Range{From: r.From.Ceil(kpi.OneDay), To: r.To.Ceil(kpi.OneDay)}
	}
	return r
}
