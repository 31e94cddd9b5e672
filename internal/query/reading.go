package query

import (
	"context"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/kpi"
)

// reading is a part's values over some spans of time, which may overlap.
type reading struct {
	part   *part
	spans  []kpi.Range // in the analysis' times
	layers []derive.Layer
	answer *Answer // of the one layer, once it has been asked; it may hold the numbers already
}

// over returns the same reading for the same spans.
func (p *part) over(spans []kpi.Range) *reading {
	for _, r := range p.readings {
		if slices.Equal(r.spans, spans) {
			return r
		}
	}
	own := make([]kpi.Range, len(spans))
	for i, span := range spans {
		if !span.Empty() {
			own[i] = p.own(span)
		}
		if latest := p.known.latest; derive.IsLastHeld(p.known.Statistic) && own[i].From < latest { // nothing holds beyond
			own[i].To = min(own[i].To, latest)
		}
	}
	// Pooling cannot tell who reported in a whole span, which a scorecard says of each period.
	pools := derive.Poolable(p.known.Statistic) && !p.analysis.question.Scorecard
	r := &reading{part: p, spans: spans, layers: derive.Layers(own, pools)}
	p.readings = append(p.readings, r)
	return r
}

// list finds the series that occur, in an order and up to a limit, and how many that cuts.
func (r *reading) list(ctx context.Context, order facets.Sort, limit int) (series []Series, cut int, err error) {
	q := r.part.question
	q.Order, q.Limit = order, limit
	var bounds []kpi.Time
	for _, layer := range r.layers {
		bounds = append(bounds, layer.Bounds...)
	}
	if len(r.layers) > 1 {
		bounds = []kpi.Time{slices.Min(bounds), slices.Max(bounds)}
	}
	a, err := r.part.ask(ctx, q, bounds, frame{})
	if err != nil {
		return nil, 0, err
	}
	if len(r.layers) == 1 {
		r.answer = a
	}
	return slices.Clone(a.Series), a.Cut, nil
}

// columns returns for each series one aggregate a span. Other must be last.
func (r *reading) columns(ctx context.Context, series []Series) ([][]kpi.Aggregate, error) {
	series = r.part.keyed(series)
	columns := make([][]kpi.Aggregate, len(series))
	for i := range columns {
		columns[i] = slices.Repeat([]kpi.Aggregate{{Value: math.NaN()}}, len(r.spans))
	}
	for _, layer := range r.layers {
		if err := r.fill(ctx, layer, series, columns); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

func (r *reading) fill(ctx context.Context, layer derive.Layer, series []Series, columns [][]kpi.Aggregate) error {
	statistic, pools := r.part.known.Statistic, layer.Pools()
	weights := make([][]kpi.Aggregate, len(series))
	if pools && statistic.Function == kpi.Mean {
		err := r.read(ctx, nil, layer, frame{weights: true}, series, func(i int, buckets []kpi.Aggregate) { weights[i] = buckets })
		if err != nil {
			return err
		}
	}
	return r.read(ctx, r.answer, layer, frame{}, series, func(i int, buckets []kpi.Aggregate) {
		if pools {
			for j, pooled := range derive.Pool(statistic, buckets, weights[i], layer.Spans) {
				columns[i][layer.Places[j]] = pooled
			}
			return
		}
		for j, span := range layer.Spans {
			columns[i][layer.Places[j]] = buckets[span.From]
		}
	})
}

// read calls use with each series' buckets in a layer. It asks unless it is given an answer.
func (r *reading) read(ctx context.Context, a *Answer, layer derive.Layer, f frame, series []Series, use func(int, []kpi.Aggregate)) (err error) {
	if a == nil {
		f.unlisted = true
		a, err = r.part.ask(ctx, r.part.question, layer.Bounds, f)
		if err != nil {
			return err
		}
	}
	if err := a.pick(series); err != nil {
		return err
	}
	a.limits.Points = math.MaxInt // the analysis holds the reply to that limit, and a layer has more buckets
	next := 0
	for buckets, err := range a.Aggregates(ctx, len(series)) {
		if err != nil {
			return err
		}
		use(next, buckets)
		next++
	}
	return nil
}
