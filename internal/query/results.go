package query

import (
	"context"
	"iter"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// Columns yields each of the first count series in turn. The caller may keep them. An error ends it.
func (n *Analysis) Columns(ctx context.Context, count int) iter.Seq2[derive.Column, error] {
	count = min(count, len(n.Series))
	return func(yield func(derive.Column, error) bool) {
		if n.IsPlain() {
			for aggregates, err := range n.answers[0].Aggregates(ctx, count) {
				if !yield(derive.Column{Aggregates: aggregates, Buckets: n.Buckets}, err) {
					return
				}
			}
			return
		}
		if err := n.reserve(count, len(n.Series)); err != nil {
			yield(derive.Column{}, err)
			return
		}
		left := count
		for _, l := range n.lines {
			columns, err := l.first(ctx, min(left, len(l.series)))
			if err != nil {
				yield(derive.Column{}, err)
				return
			}
			for _, column := range columns {
				if !yield(column, nil) {
					return
				}
			}
			left -= len(columns)
		}
	}
}

func (l *line) first(ctx context.Context, count int) ([]derive.Column, error) {
	if l.known != nil {
		return l.known[:count], nil
	}
	return l.columns(ctx, l.series[:count])
}

// Rest pools the series from the one at first on. They must be of one metric, and add up.
func (n *Analysis) Rest(ctx context.Context, first int) ([]kpi.Aggregate, error) {
	if n.IsPlain() {
		return n.answers[0].Rest(ctx, first)
	}
	l := n.lines[0]
	if l.cut > 0 && !isOther(l.series[len(l.series)-1]) { // the rest is then less than all others
		return n.added(ctx, first)
	}
	columns, err := l.columns(ctx, append(slices.Clone(l.series[:first]), pool(nil)))
	if err != nil {
		return nil, err
	}
	return columns[first].Aggregates, nil
}

func (n *Analysis) added(ctx context.Context, first int) ([]kpi.Aggregate, error) {
	var columns [][]kpi.Aggregate
	for column, err := range n.Columns(ctx, len(n.Series)) {
		if err != nil {
			return nil, err
		}
		columns = append(columns, column.Aggregates)
	}
	return derive.Add(columns[first:]), nil
}

// reserve holds so many of all series to the limit on points, and claims memory for working them out.
func (n *Analysis) reserve(series, all int) error {
	const bytesPerOperand, bytesPerResult, workingSeries = 48, 96, 2
	if series*n.Buckets.Len() > n.limits.Points {
		return n.tooManyPoints(series, all)
	}
	parts, lead := 1, 0
	for _, l := range n.lines {
		parts, lead = max(parts, len(l.parts)), max(lead, l.spans.Lead)
	}
	if lead > 0 && series*(n.Buckets.Len()+lead) > n.limits.Points {
		return facets.Invalidf("smooth", "smooth=%d reads too many buckets before the range: one reply holds %s buckets × series (limits.points). "+
			"Try longer buckets, or fewer series.", n.question.Steps.Smooth, words.Count(n.limits.Points))
	}
	points := int64(series+workingSeries) * int64(n.Buckets.Len()+lead)
	return n.limits.Reserve(points * int64(parts*bytesPerOperand+bytesPerResult))
}

func (n *Analysis) tooManyPoints(series, all int) error {
	like := Answer{Range: n.Range, Every: n.Every, clock: n.clock, limits: n.limits}
	return like.tooManyPoints(series, all)
}

// Measurements is [Answer.Measurements], metric by metric. Only one metric's have labels.
func (n *Analysis) Measurements(ctx context.Context, count int, within kpi.Range) iter.Seq2[Run, error] {
	if n.IsPlain() {
		return n.answers[0].Measurements(ctx, count, within)
	}
	return func(yield func(Run, error) bool) {
		before := 0
		for _, a := range n.answers {
			if before >= count {
				return
			}
			for run, err := range a.Measurements(ctx, count-before, within) {
				if !yield(Run{Series: before + run.Series, Block: run.Block}, err) || err != nil {
					return
				}
			}
			before += len(a.Series)
		}
	}
}

// Estimate is [Answer.Estimate], for all the metrics.
func (n *Analysis) Estimate(ctx context.Context) (total float64, err error) {
	for _, a := range n.answers {
		estimate, err := a.Estimate(ctx)
		if err != nil {
			return math.NaN(), err
		}
		total += estimate
	}
	return total, nil
}
