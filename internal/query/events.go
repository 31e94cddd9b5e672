package query

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
)

// AreEvents is false for a table's rows that are about one for each entity and step.
func AreEvents(metric kpi.Metric, roster dao.Roster, rows float64) bool {
	steps := 0.0
	for _, series := range roster.Series {
		steps += 1 + float64(series.Extent.Length())/float64(max(metric.Cadence.Length(), 1))
	}
	return metric.CountsRows || metric.Irregular || rows > 1.1*steps || rows < steps/2
}

// hasUnevenRows reports whether the times of a table's rows show them to be events.
func (a *Answer) hasUnevenRows(ctx context.Context) (bool, error) {
	if !a.data.InTable() {
		return false, nil
	}
	if a.Metric.CountsRows || a.Metric.Irregular {
		return true, nil
	}
	roster, err := a.data.Roster(ctx)
	if err != nil {
		return false, err
	}
	rows, err := a.data.EstimateRows(ctx, roster.Extent)
	return AreEvents(a.Metric, roster, rows), err
}

// setRegular finds out whether a member without a measurement in a bucket is missing there.
func (a *Answer) setRegular(ctx context.Context, q Question) error {
	every, metric := a.Every, a.Metric
	if q.frame != nil {
		every = q.frame.asked
	}
	pools := q.Subject != facets.Values && q.Selection.Grouping != facets.Entities && a.data.HasEntities()
	if !pools || every.Length() < metric.Cadence.Length() && !metric.Irregular || metric.Holds && a.tracks() {
		return nil
	}
	switch function := a.Statistic.Function; {
	case function == kpi.SumOfLast, function == kpi.MeanOfLast: // a balance needs every account, whenever it is read
		a.Regular = true
		return nil
	case function == kpi.Count, function == kpi.Distinct, metric.Irregular, metric.EmptyIsZero:
		return nil
	}
	events, err := a.hasUnevenRows(ctx)
	a.Regular = !events
	return err
}

// settleLulls keeps a year whose first order came on 3 January from being partial.
func (a *Answer) settleLulls(ctx context.Context, q Question) (err error) {
	if q.frame == nil {
		a.Buckets, err = a.withLulls(ctx, a.Buckets, a.Range, a.open, a.clock.Now)
	}
	return err
}

// withLulls looks only at those ends of a range that the data has set. Only events
// have lulls: a regular series that starts on 3 January does lack two days.
func (a *Answer) withLulls(ctx context.Context, buckets kpi.Buckets, within kpi.Range, open dao.OpenEnds, now kpi.Time) (kpi.Buckets, error) {
	if within.Empty() {
		return buckets, nil
	}
	first, last := buckets.At(buckets.Index(within.From)), buckets.At(buckets.Index(within.To-1))
	before, after := kpi.Range{From: first.From, To: within.From}, kpi.Range{From: within.To, To: last.To}
	var lulls []kpi.Range
	if open.From && first.To <= now && !before.Empty() && a.Metric.IsLull(before, first) {
		lulls = append(lulls, before)
	}
	if open.To && last.To <= now && !after.Empty() && a.Metric.IsLull(after, last) {
		lulls = append(lulls, after)
	}
	if len(lulls) == 0 {
		return buckets, nil
	}
	events, err := a.hasUnevenRows(ctx)
	if err != nil || !events {
		return buckets, err
	}
	for _, lull := range lulls {
		buckets = buckets.Settle(lull)
	}
	return buckets, nil
}
