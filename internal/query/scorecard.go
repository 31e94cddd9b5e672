package query

import (
	"context"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/kpi"
)

// asScorecard returns the question without what has no effect on a scorecard.
func (q Question) asScorecard() Question {
	q.From, q.Every = facets.Moment{}, kpi.One(kpi.All)
	return q
}

// scorecardEnd is the end of the range, or the present if that is earlier.
// Events that stop late on a week's last day reach to the end of that week.
func (n *Analysis) scorecardEnd(ctx context.Context) (kpi.Time, error) {
	calendar, end := n.clock.Calendar, min(n.Range.To, n.clock.Now)
	week := calendar.Bucket(end-1, kpi.One(kpi.Week))
	if end == week.To || calendar.Bucket(end-1, kpi.One(kpi.Day)).To != week.To {
		return end, nil
	}
	soFar := kpi.Range{From: week.From, To: end}
	buckets := kpi.BucketsBetween([]kpi.Time{week.From, week.To}).WithSettled(soFar)
	for _, l := range n.lines {
		for _, p := range l.parts {
			settled, err := p.known.withLulls(ctx, buckets, soFar, n.open, n.clock.Now)
			if err != nil || settled.Partial(0) {
				return end, err
			}
		}
	}
	return week.To, nil
}

// cutScorecard makes the buckets those of derive.ScorecardPeriods. The range becomes the time that they span.
func (n *Analysis) cutScorecard(end kpi.Time) {
	calendar := n.clock.Calendar
	lastWeek := calendar.Bucket(calendar.Bucket(end, kpi.One(kpi.Week)).From-1, kpi.One(kpi.Week))
	var periods []kpi.Range
	n.Range = kpi.Range{From: lastWeek.From, To: end}
	for _, unit := range derive.ScorecardPeriods() {
		period := calendar.Bucket(end-1, kpi.One(unit))
		if unit == kpi.Week {
			period = lastWeek
		}
		periods = append(periods, period)
		n.Range.From = min(n.Range.From, period.From)
	}
	n.Buckets = kpi.BucketsOf(periods).WithSettled(n.Range)
	n.Range, n.open.From = clampRange(n.Range, n.Dates), false
}

// planScorecard sets the time that each of a scorecard's values is of.
func (l *line) planScorecard() {
	n := l.analysis
	settled := kpi.Range{From: kpi.MaxTime, To: n.Buckets.Settled().To}
	if l.endsEarly() {
		settled.To = min(settled.To, l.whole.To)
	}
	for i, unit := range derive.ScorecardPeriods() {
		own := l.spansOfPeriod(i, unit, n.question.Steps.Compare)
		l.spans.Current = append(l.spans.Current, own.Current[0])
		l.spans.Earlier = append(l.spans.Earlier, own.Earlier[0])
		l.spans.EarlierPartial = append(l.spans.EarlierPartial, own.EarlierPartial[0])
		if period := n.Buckets.At(i); l.covers(period) {
			settled.From = min(settled.From, period.From)
		}
	}
	l.buckets = n.Buckets.WithSettled(settled)
}

// endsEarly reports whether another metric of the scorecard goes on for more than a lull after this one.
func (l *line) endsEarly() bool {
	week := l.analysis.Buckets.At(0)
	return slices.ContainsFunc(l.analysis.lines, func(other *line) bool {
		return !l.metric.IsLull(kpi.Range{From: l.whole.To, To: max(l.whole.To, other.whole.To)}, week)
	})
}

// spansOfPeriod gives empty spans for a period that is shorter than the metric's cadence:
// a month's figure does not belong to the week that holds its date.
func (l *line) spansOfPeriod(i int, unit kpi.Unit, compare facets.Shift) derive.Spans {
	period := l.analysis.Buckets.At(i)
	timeline := l.timeline()
	timeline.Every, timeline.Steps.Compare = kpi.One(unit), compare
	timeline.Buckets = kpi.BucketsBetween([]kpi.Time{period.From, period.To})
	spans := timeline.Spans()
	cadence := l.metric.Cadence
	if !l.metric.Irregular && cadence.Unit != kpi.All && cadence.Length() > kpi.One(unit).Length() {
		spans.Current[0], spans.Earlier[0], spans.EarlierPartial[0] = kpi.Range{}, kpi.Range{}, false
	}
	return spans
}

// addPreviousWeek holds each column's week, which is its first bucket, against the week before.
func (l *line) addPreviousWeek(ctx context.Context, series []Series, columns []derive.Column) error {
	spans := l.spansOfPeriod(0, kpi.Week, facets.Shift{Previous: true})
	before, err := l.values(ctx, series, spans.Earlier)
	for i, week := range before {
		columns[i].Previous = new(derive.Compare(columns[i].Aggregates[0].Value, week[0].Value, spans.EarlierPartial[0]))
	}
	return err
}
