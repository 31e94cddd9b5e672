package query

import (
	"context"
	"math"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/kpi"
)

// addControl gives each column its limits and signals.
func (l *line) addControl(ctx context.Context, series []Series, columns []derive.Column) (err error) {
	base, ofBase := l, columns
	if !l.analysis.question.Baseline.IsZero() {
		base, err = l.overBaseline(ctx)
		if err == nil {
			err = base.analysis.reserve(len(series), len(series))
		}
		if err == nil {
			ofBase, err = base.columns(ctx, series)
		}
		if err != nil {
			return err
		}
	}
	for i := range columns {
		limits := derive.LimitsOf(base.completeValues(ofBase[i]))
		columns[i].Control = &derive.Control{Limits: limits, Signals: limits.Signals(l.completeValues(columns[i]))}
		if base != l {
			columns[i].Control.Baseline = base.analysis.Range
		}
	}
	return nil
}

// overBaseline returns the same line over the baseline, which may lie outside the range.
func (l *line) overBaseline(ctx context.Context) (*line, error) {
	n, q := l.analysis, l.analysis.question
	if !q.Steps.TakesBaseline() {
		return nil, facets.Invalidf("baseline", "With as=%s the values depend on where the range starts, so another period cannot set their limits. "+
			"Leave out one of the two.", q.Steps.As)
	}
	from, to := q.Baseline.From.Resolve(n.clock), q.Baseline.To.Resolve(n.clock)
	q.Range = clampRange(kpi.Range{From: from.From, To: to.To}, n.Dates)
	if q.Range.Empty() {
		return nil, facets.Invalidf("baseline", "baseline=%s holds no time. Give the earlier end first, as in baseline=2023-01..2024-06.", q.Baseline)
	}
	q.Control = false
	base := &Analysis{Dates: n.Dates, Range: q.Range, Every: n.Every, question: q, limits: n.limits, clock: n.clock}
	var fits bool
	base.Buckets, fits = n.clock.Calendar.Buckets(q.Range, n.Every, n.clock.Now, n.limits.Points)
	if !fits {
		return nil, facets.Invalidf("baseline", "baseline=%s holds too many buckets of every=%s. Try a shorter one.", q.Baseline, n.Every)
	}
	over, err := newLine(ctx, base, l.data, q)
	if err != nil {
		return nil, err
	}
	base.lines = []*line{over}
	return over, over.plan(ctx)
}

// completeValues returns a column's values, with NaN for each bucket that is partial or reaches beyond the data.
func (l *line) completeValues(column derive.Column) []float64 {
	open := l.analysis.open
	values := make([]float64, len(column.Aggregates))
	for i, aggregate := range column.Aggregates {
		bucket := column.Buckets.At(i)
		values[i] = aggregate.Value
		if column.Buckets.Partial(i) || !open.From && !l.covers(bucket) || !open.To && !l.reaches(bucket) {
			values[i] = math.NaN()
		}
	}
	return values
}

// reaches reports whether the data ends late enough for a time.
func (l *line) reaches(span kpi.Range) bool {
	quiet := kpi.Range{From: l.whole.To, To: span.To}
	first := l.parts[0]
	return quiet.Empty() || first.events && span.From < l.whole.To && first.known.Metric.IsLull(quiet, span)
}
