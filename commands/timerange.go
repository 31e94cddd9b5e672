package commands

import (
	"context"
	"fmt"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// resolveRange sets the job's clock and the model's range.
func (j *job) resolveRange(ctx context.Context) error {
	m, from, to := j.model, j.model.Request.From, j.model.Request.To
	j.clock = facets.Clock{Calendar: m.Calendar(), Now: m.Now, Dates: m.Metric.Dates}
	if m.Metric.Dates {
		j.clock.Now = kpi.Calendar{Zone: m.Zone}.Wall(m.Now) // which date it is depends on the zone
	}
	var r kpi.Range
	if from.IsZero() || to.IsZero() || from.FromLatest() || to.FromLatest() {
		var err error
		if r, err = j.wholeRange(ctx); err != nil {
			return err
		}
	}
	if err := checkOrder(from, to, j.clock); err != nil {
		return err
	}
	if !to.IsZero() {
		r.To = to.Resolve(j.clock).To
	}
	if !from.IsZero() {
		r.From = from.Resolve(j.clock).From
	} else if m.Metric.DefaultFrom != "" {
		var usual facets.Moment
		if err := usual.UnmarshalText([]byte(m.Metric.DefaultFrom)); err != nil {
			return facets.Invalidf("from", "The default_from of the metric %q, %q, is %v. Mend that, or try from=latest-30d.", m.Metric.Key, m.Metric.DefaultFrom, err)
		}
		if start := usual.Resolve(j.clock).From; start < r.To {
			r.From = start
		}
	}
	m.Range = settle(r, m.Metric.Dates, from.IsZero())
	return nil
}

// wholeRange is the range of a request that names none. It also sets the clock's latest.
func (j *job) wholeRange(ctx context.Context) (kpi.Range, error) {
	roster, err := j.data.Roster(ctx)
	if err != nil {
		return kpi.Range{}, fmt.Errorf("finding the metric's range: %w", err)
	}
	if roster.Extent.Empty() {
		j.clock.Latest = j.clock.Now.Floor(kpi.OneDay)
		return kpi.Range{From: j.clock.Latest, To: j.clock.Latest}, nil
	}
	j.clock.Latest = latestAfter(roster.Extent.To-1, j.model.Metric, j.clock.Calendar)
	whole := kpi.Range{From: roster.Extent.From, To: j.clock.Latest}
	if period, closes := j.model.Metric.PeriodEndingAt(whole.From); closes {
		whole.From = period.From
	}
	if j.model.Metric.EmptyIsZero {
		whole.To = j.clock.Now
	}
	return whole, nil
}

// latestAfter is one cadence after the newest measurement. Where that stands
// for the period that it closes, the cadence counts from the period's start:
// figures up to 31 December must not bring an empty January with them.
func latestAfter(newest kpi.Time, metric kpi.Metric, calendar kpi.Calendar) kpi.Time {
	if period, closes := metric.PeriodEndingAt(newest); closes {
		return period.To
	}
	if metric.Cadence.Unit == kpi.All {
		return newest + 1
	}
	return min(calendar.Add(newest, 1, metric.Cadence), kpi.MaxTime+1)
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

// settle keeps a range within the years 1 to 9999, and rounds that of dates
// up to midnights: a date is in the range if its start is. An empty range
// keeps the end that the request gave.
func settle(r kpi.Range, dates, keepTo bool) kpi.Range {
	r = kpi.Range{From: min(max(r.From, kpi.MinTime), kpi.MaxTime), To: min(max(r.To, kpi.MinTime), kpi.MaxTime+1)}
	if dates {
		r = kpi.Range{From: r.From.Ceil(kpi.OneDay), To: r.To.Ceil(kpi.OneDay)}
	}
	switch {
	case !r.Empty():
		return r
	case keepTo:
		return kpi.Range{From: r.To, To: r.To}
	}
	return kpi.Range{From: r.From, To: r.From}
}
