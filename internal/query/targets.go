package query

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// varyingTarget is a line's target with a bound that is another metric.
type varyingTarget struct {
	of       *line
	min, max *line      // nil where the bound is a number, is absent or does not apply
	applied  kpi.Target // names those that are not nil
	note     string     // why one does not apply
}

// setTarget opens the metrics that the line's target names, if any.
func (l *line) setTarget(ctx context.Context) (err error) {
	target, steps := l.metric.Target, l.analysis.question.Steps
	if !target.Varies() || l.analysis.question.Scorecard || steps.As != "" && steps.As != facets.Running || l.buckets.Len() == 0 {
		return nil
	}
	t := &varyingTarget{of: l}
	t.min, err = t.open(ctx, target.MinMetric)
	if err != nil {
		return err
	}
	t.max, err = t.open(ctx, target.MaxMetric)
	if t.min != nil {
		t.applied.MinMetric = t.min.metric.Name
	}
	if t.max != nil {
		t.applied.MaxMetric = t.max.metric.Name
	}
	l.target = t
	return err
}

// open returns nil, and sets the note, if the metric gives no bound here.
func (t *varyingTarget) open(ctx context.Context, key string) (*line, error) {
	if key == "" {
		return nil, nil
	}
	n := t.of.analysis
	data, err := t.of.data.Open(ctx, key)
	if problem, unknown := errors.AsType[*facets.Problem](err); unknown {
		return nil, facets.Invalidf("target", "A bound of the target is neither a number nor a metric. %s", problem.Detail)
	} else if err != nil {
		return nil, err
	}
	q := n.question
	q.Subject, q.Of, q.Target, q.Filter, q.NoCoverage = facets.Rollup, "", kpi.Target{}, kpi.Filter{}, true
	if data.Formula() == nil && !data.HasRule() {
		q.Subject = rules.LikelySubject(data.Metric, data.InTable())
	}
	bound, err := newLine(ctx, n, data, q)
	if err != nil {
		return nil, err
	}
	why := t.mismatch(bound)
	if why == "" {
		why, err = t.lacksBreakdown(ctx, bound)
	}
	if why != "" {
		t.note = fmt.Sprintf("No target: %s %s", bound.metric.Name, why)
		return nil, err
	}
	return bound, err
}

// mismatch says why a metric's values are no bound for the line's buckets, if they are none.
func (t *varyingTarget) mismatch(bound *line) string {
	n, cadence := t.of.analysis, bound.metric.Cadence
	own := t.of.parts[0].known.Statistic.Function
	isTotal := own == kpi.Sum || own == kpi.Increase || own == kpi.SumOfLast || n.question.Subject == facets.Rollup
	otherSubject := own == kpi.Count || own == kpi.Distinct || bound.measure().AddsOverTime && !isTotal
	switch {
	case t.of.formula == nil && !n.question.Target.Varies() && otherSubject:
		return "is not for this subject"
	case n.Every.Unit != kpi.All && cadence.Length() > n.Every.Length(), bound.metric.Dates && n.Every.Unit < kpi.Day:
		return "is coarser than these buckets"
	case n.Every.Unit == kpi.All && t.cutsPeriods(bound):
		return "is for periods that this range cuts"
	}
	return ""
}

// wholePeriods returns the times over which a bound is rolled up. One bucket for the whole
// range grows to the bound's periods: a year's orders may start on 3 January, but its budget does not.
func (t *varyingTarget) wholePeriods(bound *line) []kpi.Range {
	n, cadence := t.of.analysis, bound.metric.Cadence
	spans := t.of.spans.Whole
	if n.Every.Unit != kpi.All || bound.metric.Irregular || !cadence.Tiles() || cadence.Unit == kpi.All {
		return spans
	}
	return []kpi.Range{n.clock.Calendar.Bucket(spans[0].From, cadence).Hull(n.clock.Calendar.Bucket(spans[0].To-1, cadence))}
}

// cutsPeriods reports whether the one bucket leaves out more of the bound's periods than a lull.
func (t *varyingTarget) cutsPeriods(bound *line) bool {
	n, whole := t.of.analysis, t.wholePeriods(bound)[0]
	before, after := kpi.Range{From: whole.From, To: t.of.spans.Whole[0].From}, kpi.Range{From: n.Range.To, To: whole.To}
	cuts := func(quiet kpi.Range, open bool) bool {
		return !quiet.Empty() && (!open || !t.of.metric.IsLull(quiet, whole))
	}
	return cuts(before, n.open.From) || cuts(after, n.open.To)
}

// lacksBreakdown says so if the metric has none of the line's series, or not what they are filtered by.
func (t *varyingTarget) lacksBreakdown(ctx context.Context, bound *line) (string, error) {
	const lacks = "has no such breakdown"
	for _, p := range bound.parts {
		if err := p.standInFor(ctx, t.of.parts[0]); err != nil {
			return "", err
		}
		found, _, err := p.over(t.wholePeriods(bound)).list(ctx, facets.ByName, 0)
		if problem, ok := errors.AsType[*facets.Problem](err); ok && problem.Kind == facets.NotFound {
			return lacks, nil
		} else if err != nil {
			return "", err
		}
		places := placesByKey(found)
		isFound := func(series Series) bool {
			_, has := places[series.identity()]
			return has
		}
		hasOthers := len(found) > 0 && len(t.of.series) > 0 && !slices.ContainsFunc(p.keyed(t.of.series), isFound)
		if filteredOut := p.newest.Empty(); hasOthers || filteredOut {
			return lacks, nil
		}
	}
	return "", nil
}

// fill sets the targets of the series' columns.
func (t *varyingTarget) fill(ctx context.Context, series []Series, columns []derive.Column) error {
	if t.min == nil && t.max == nil {
		return nil
	}
	fixed := t.of.figure().Measure.Target
	for i := range columns {
		columns[i].Targets = slices.Repeat([]kpi.Target{fixed}, len(columns[i].Aggregates))
	}
	err := t.fillBound(ctx, t.min, series, func(i, bucket int, value float64) { columns[i].Targets[bucket].Min = kpi.BoundAt(value) })
	if err != nil {
		return err
	}
	return t.fillBound(ctx, t.max, series, func(i, bucket int, value float64) { columns[i].Targets[bucket].Max = kpi.BoundAt(value) })
}

func (t *varyingTarget) fillBound(ctx context.Context, bound *line, series []Series, set func(series, bucket int, value float64)) error {
	if bound == nil {
		return nil
	}
	values, err := bound.smoothed(ctx, series, t.wholePeriods(bound), t.of.spans.Lead)
	for i, column := range values {
		for bucket, aggregate := range column {
			if !math.IsNaN(aggregate.Value) {
				set(i, bucket, aggregate.Value)
			}
		}
	}
	return err
}
