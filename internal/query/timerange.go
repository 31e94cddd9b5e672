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
	a.clock = clockOf(a.Metric, q)
	var whole kpi.Range
	byMoments := q.frame == nil && q.Range.Empty()
	if a.tracks() || byMoments && (needsExtent(q.From) || needsExtent(q.To)) {
		whole, err = a.findData(ctx)
		if err != nil {
			return err
		}
	}
	switch {
	case q.frame != nil:
		a.Range, a.open = q.frame.within, q.frame.open
	case byMoments:
		a.open = openEnds(q, a.Metric)
		a.clock.Latest = a.latest
		a.Range, err = resolveRange(q.From, q.To, a.Metric, whole, a.clock)
	default:
		a.Range = clampRange(q.Range, a.Metric.Dates)
	}
	return err
}

func clockOf(metric kpi.Metric, q Question) facets.Clock {
	return facets.Clock{Calendar: rules.Calendar(metric, q.calendar()), Now: rules.Present(metric, q.Zone, q.Now), Dates: metric.Dates}
}

// openEnds says which ends of the range the data sets.
func openEnds(q Question, metric kpi.Metric) dao.OpenEnds {
	if !q.Range.Empty() {
		return dao.OpenEnds{}
	}
	return dao.OpenEnds{From: q.From.IsZero() && metric.DefaultFrom == "", To: q.To.IsZero() && !metric.RunsToNow()}
}

// findData sets where the data ends, and returns the range of a question that names none.
func (a *Answer) findData(ctx context.Context) (whole kpi.Range, err error) {
	extent, err := a.data.Extent(ctx)
	if err != nil {
		return kpi.Range{}, fmt.Errorf("finding the metric's range: %w", err)
	}
	whole, a.latest = wholeRange(a.Metric, extent, a.clock, a.lag != 0)
	return whole, nil
}

func needsExtent(end facets.Moment) bool { return end.IsZero() || end.FromLatest() }

// resolveRange turns from and to into times. r is the range of a question that names none.
func resolveRange(from, to facets.Moment, metric kpi.Metric, r kpi.Range, clock facets.Clock) (kpi.Range, error) {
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

// wholeRange is the range of a question that names none. extent is that of all the metric's measurements.
func wholeRange(metric kpi.Metric, extent kpi.Range, clock facets.Clock, endsAtTimes bool) (whole kpi.Range, latest kpi.Time) {
	if extent.Empty() {
		today := clock.Now.Floor(kpi.OneDay)
		return kpi.Range{From: today, To: today}, today
	}
	latest = rules.Latest(metric, clock.Calendar, extent.To-1)
	if endsAtTimes {
		latest = extent.To - 1
	}
	whole = kpi.Range{From: extent.From, To: latest}
	if period, closes := clock.Calendar.PeriodEndingAt(metric, whole.From); closes {
		whole.From = period.From
	}
	if endsAtTimes && metric.MarksEnd {
		whole.From = rules.StartBefore(metric, clock.Calendar, whole.From)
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
