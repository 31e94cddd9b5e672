package query

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/query/formula"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// line is one metric of an analysis: a stored one, or a formula.
type line struct {
	analysis *Analysis
	data     *dao.Dataset
	metric   kpi.Metric
	formula  *formula.Formula // nil if it has one part, which is the metric itself
	parts    []*part

	whole   kpi.Range // what a question that names no range would get
	latest  kpi.Time
	buckets kpi.Buckets
	spans   derive.Spans

	series []Series
	cut    int
	known  []derive.Column // of all the series, if choosing has worked them out
	target *varyingTarget  // nil unless a bound is a metric
}

func newLine(ctx context.Context, n *Analysis, data *dao.Dataset, q Question) (*line, error) {
	metric, err := data.Timed(ctx)
	if err != nil {
		return nil, err
	}
	metric.Target = cmp.Or(q.Target, metric.Target)
	l := &line{analysis: n, data: data, metric: metric, formula: data.Formula(), latest: kpi.MinTime}
	for i, stored := range data.Parts() {
		asked := q
		if l.formula != nil {
			asked = partQuestion(q, stored, l.formula.Parts[i])
		}
		p, err := newPart(ctx, n, stored, asked)
		if err == nil && i > 0 {
			err = p.standInFor(ctx, l.parts[0])
		}
		if err != nil {
			return nil, err
		}
		l.parts = append(l.parts, p)
		l.whole = l.whole.Hull(p.whole)
		if !p.whole.Empty() {
			l.latest = max(l.latest, p.latest)
		}
	}
	if l.whole.Empty() {
		l.whole, l.latest = l.parts[0].whole, l.parts[0].latest
	}
	return l, nil
}

// plan sets which buckets are partial, and the time that each value is of.
func (l *line) plan(ctx context.Context) (err error) {
	n := l.analysis
	if !n.question.Steps.IsZero() || !n.question.Baseline.IsZero() || n.question.Control {
		for _, p := range l.parts {
			p.events, err = p.known.hasUnevenRows(ctx)
			if err != nil {
				return err
			}
		}
	}
	if n.question.Scorecard {
		l.planScorecard()
		return nil
	}
	if err := l.settle(ctx); err != nil {
		return err
	}
	l.spans = l.timeline().Spans()
	l.buckets = l.buckets.WithSettled(kpi.Range{From: l.spans.SettledFrom, To: l.buckets.Settled().To})
	return nil
}

func (l *line) timeline() derive.Timeline {
	n := l.analysis
	return derive.Timeline{
		Calendar: n.clock.Calendar, Every: n.Every, Steps: n.question.Steps, Range: n.Range, Buckets: l.buckets,
		Data: kpi.Range{From: l.whole.From, To: max(l.whole.To, l.latest)}, Now: n.clock.Now, Covers: l.covers,
	}
}

func (l *line) covers(span kpi.Range) bool {
	return !slices.ContainsFunc(l.parts, func(p *part) bool { return !p.covers(span) })
}

// settle makes a bucket partial if it would be so in a reply of any part alone.
func (l *line) settle(ctx context.Context) error {
	n := l.analysis
	settled := kpi.Range{From: kpi.MinTime, To: kpi.MaxTime + 1}
	for _, p := range l.parts {
		own, open := n.Range, openEnds(p.question, p.known.Metric)
		open.From = n.open.From
		ends := p.whole
		if p.known.Metric.Irregular { // such events may well be rarer than those of another part
			ends = l.whole
		}
		if open.From {
			own.From = max(own.From, ends.From)
		}
		if open.To {
			own.To = min(own.To, ends.To)
		}
		buckets := n.Buckets.WithSettled(kpi.Range{From: own.From, To: min(own.To, n.clock.Now)})
		buckets, err := p.known.withLulls(ctx, buckets, own, open, n.clock.Now)
		if err != nil {
			return err
		}
		settled = kpi.Range{From: max(settled.From, buckets.Settled().From), To: min(settled.To, buckets.Settled().To)}
	}
	l.buckets = n.Buckets.WithSettled(settled)
	return nil
}

// values returns for each series one aggregate a span, after the formula.
func (l *line) values(ctx context.Context, series []Series, spans []kpi.Range) ([][]kpi.Aggregate, error) {
	ofParts := make([][][]kpi.Aggregate, len(l.parts))
	for i, p := range l.parts {
		var err error
		ofParts[i], err = p.over(spans).columns(ctx, series)
		if err != nil {
			return nil, err
		}
	}
	columns := ofParts[0]
	if l.formula == nil {
		return columns, nil
	}
	operands := make([]float64, len(l.parts))
	for s, column := range columns {
		for i := range column {
			result := &column[i]
			for p := range l.parts {
				operand := ofParts[p][s][i]
				operands[p] = operand.Value
				if derive.Lacks(operand) && !derive.Lacks(*result) {
					result.Reporting, result.Expected = operand.Reporting, operand.Expected
				}
			}
			result.Value = l.formula.Value(operands)
		}
	}
	return columns, nil
}

// smoothed returns the values by bucket, so without those that only lead up to the first.
func (l *line) smoothed(ctx context.Context, series []Series, spans []kpi.Range, lead int) ([][]kpi.Aggregate, error) {
	columns, err := l.values(ctx, series, spans)
	for i, column := range columns {
		if count := l.analysis.question.Steps.Smooth; count > 1 {
			derive.Smooth(column, count)
		}
		columns[i] = column[lead:]
	}
	return columns, err
}

// shares is smoothed, and then as shares of the total if the question asks for those.
func (l *line) shares(ctx context.Context, series []Series, spans []kpi.Range) ([][]kpi.Aggregate, error) {
	columns, err := l.smoothed(ctx, series, spans, l.spans.Lead)
	if err != nil || l.analysis.question.Steps.As != facets.Share {
		return columns, err
	}
	total, err := l.smoothed(ctx, []Series{pool(nil)}, spans, l.spans.Lead)
	if err != nil {
		return nil, err
	}
	for _, column := range columns {
		derive.Share(column, total[0])
	}
	return columns, nil
}

// columns takes all the steps for some series. Other must be last, and pools all that are not among them.
func (l *line) columns(ctx context.Context, series []Series) ([]derive.Column, error) {
	if len(series) == 0 {
		return nil, nil
	}
	current, err := l.shares(ctx, series, l.spans.Current)
	if err != nil {
		return nil, err
	}
	earlier := make([][]kpi.Aggregate, len(series))
	if l.spans.Earlier != nil {
		earlier, err = l.shares(ctx, series, l.spans.Earlier)
		if err != nil {
			return nil, err
		}
	}
	columns := make([]derive.Column, len(series))
	for i := range columns {
		if l.explainsChange() {
			derive.ZeroIfOneIsMissing(&current[i][0], &earlier[i][0])
		}
		columns[i] = derive.Finish(current[i], earlier[i], l.spans.EarlierPartial, l.analysis.question.Steps.As)
		columns[i].Buckets = l.buckets
	}
	switch q := l.analysis.question; {
	case q.Scorecard:
		err = l.addPreviousWeek(ctx, series, columns)
	case q.Control:
		err = l.addControl(ctx, series, columns)
	}
	if err == nil && l.target != nil {
		err = l.target.fill(ctx, series, columns)
	}
	return columns, err
}

// explainsChange reports whether the series are the parts of one change in a total of events.
// A group that has come or gone is such a part, although it has no value on one side.
func (l *line) explainsChange() bool {
	isOneChange := l.analysis.question.Steps.As.IsChange() && l.buckets.Len() == 1 && !l.spans.Earlier[l.spans.Lead].Empty()
	return isOneChange && l.formula == nil && l.parts[0].events && l.parts[0].known.Statistic.Function == kpi.Sum
}

// measure describes the values before the steps.
func (l *line) measure() rules.Measure {
	if l.formula == nil {
		return l.parts[0].measure()
	}
	measure := rules.Measurements(l.metric)
	measure.AddsOverTime = l.formula.AddsUp(func(i int) bool { return l.parts[i].measure().AddsOverTime })
	measure.AddsOverSeries = l.formula.AddsUp(func(i int) bool { return l.parts[i].measure().AddsOverSeries })
	return measure
}

func (l *line) figure() Figure {
	q := l.analysis.question
	f := Figure{Metric: l.metric, Measure: q.Steps.Applied(l.measure(), q.Target), Statistic: l.parts[0].known.Statistic, Cut: l.cut}
	if l.formula != nil {
		f.Statistic = kpi.Statistic{Function: kpi.Mean}
		if l.measure().AddsOverTime {
			f.Statistic.Function = kpi.Sum
		}
	}
	f.Regular = slices.ContainsFunc(l.parts, func(p *part) bool { return p.regular })
	if l.target != nil {
		f.Targets, f.TargetNote = l.target.applied, l.target.note
	}
	return f
}
