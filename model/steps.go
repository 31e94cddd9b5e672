package model

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// StepsOf returns those that a request asks for. Unless it says otherwise, a scorecard
// compares with a year earlier, and a change or a number with the bucket before.
func StepsOf(r facets.Request) rules.Steps {
	steps := rules.Steps{Compare: r.Compare, As: r.As, Reset: r.Reset, Window: r.Window, Smooth: r.Smooth}
	switch {
	case !r.Compare.IsZero():
	case r.Style == facets.Scorecard:
		steps.Compare = facets.Shift{By: kpi.One(kpi.Year)}
	case r.As.IsChange(), r.Style == facets.Number:
		steps.Compare = facets.Shift{Previous: true}
	}
	return steps
}

// Plain shows the values themselves. It keeps the parameter compare.
func (r Rewriter) Plain() Rewriter {
	r.request.As, r.request.Reset, r.request.Window, r.request.Smooth = "", kpi.Period{}, 0, 0
	return r
}

// fitted drops or mends the steps that have no meaning for the URL's subject, series
// and buckets, over a range of this length. It leaves those of the model's own URL alone.
func (r Rewriter) fitted(length kpi.Time) Rewriter {
	if StepsOf(r.request).IsZero() {
		return r
	}
	if r.request.Subject == facets.Values {
		r.request.Compare = facets.Shift{}
		return r.Plain()
	}
	if r.request.Style == facets.Scorecard {
		r = r.Plain()
		if StepsOf(r.request).CheckScorecard() != nil {
			r.request.Compare = facets.Shift{}
		}
		return r
	}
	request, every := &r.request, r.everyOver(length)
	fits := func(steps rules.Steps) bool {
		return steps.Check(request.Subject, every, slices.ContainsFunc(r.figures(), hasDates)) == nil
	}
	if !fits(rules.Steps{Compare: request.Compare}) {
		request.Compare = facets.Shift{Previous: true}
	}
	if !fits(rules.Steps{Window: request.Window, Smooth: request.Smooth}) {
		request.Window, request.Smooth = 0, 0
	}
	needsSeveral := request.As == facets.Index || request.As == facets.Running && request.Reset.IsZero()
	becomesOneBucket := every.Unit == kpi.All && (r.model.Rolled == nil || r.model.Rolled.Every != every)
	switch {
	case !fits(rules.Steps{As: request.As, Reset: request.Reset}),
		needsSeveral && becomesOneBucket,
		request.As == facets.Share && !r.HasShares():
		request.As, request.Reset = "", kpi.Period{}
	}
	if !StepsOf(*request).TakesBaseline() {
		request.Baseline = facets.Baseline{}
	}
	return r
}

func hasDates(figure Figure) bool { return figure.Metric.Dates }

func isFormula(figure Figure) bool { return figure.Metric.Formula != "" }

// HasShares reports whether the URL's series are known to add up to a whole.
func (r Rewriter) HasShares() bool {
	m, request := r.model, r.request
	if request.Grouping == facets.All && (m.Request.Grouping != facets.All || m.Request.As != facets.Share) {
		return false // each would be 100%
	}
	for _, figure := range r.figures() {
		adds := figure.Measure.AddsOverSeries
		if !isFormula(figure) {
			function, _ := rules.Function(request.Subject, figure.Metric)
			adds = rules.RolledUp(figure.Metric, rules.Rollup{Function: function}).AddsOverSeries
		}
		if !adds {
			return false
		}
	}
	return !r.mayOverlap()
}

// mayOverlap reports whether an entity may be in several of the URL's series. Only the model's own are known.
func (r Rewriter) mayOverlap() bool {
	m, request := r.model, r.request
	isOfEntities := func(classification string) bool {
		return classification != "" && !slices.Contains(m.Dimensions, classification)
	}
	byGroups := request.Grouping == facets.Groups && isOfEntities(request.By)
	if !byGroups && !isOfEntities(request.ThenBy) {
		return false
	}
	return m.Overlap || !r.hasOwnSeries()
}

// figures returns those of the model that the URL names.
func (r Rewriter) figures() []Figure {
	all := r.model.AllFigures()
	if len(all) == 1+len(r.request.More) {
		return all
	}
	keys := r.request.Metrics()
	return slices.DeleteFunc(slices.Clone(all), func(f Figure) bool { return !slices.Contains(keys, f.Metric.Key) })
}

// OfMetrics keeps some of the model's metrics, one at least. Formulas alone have the subject rollup.
func (r Rewriter) OfMetrics(keys ...string) Rewriter {
	r.request.Metric, r.request.More = keys[0], keys[1:]
	if r.onlyFormulas() {
		r.request.Subject, r.request.Percent, r.request.Of = facets.Rollup, kpi.Bound{}, ""
	}
	return r
}

func (r Rewriter) onlyFormulas() bool {
	return !slices.ContainsFunc(r.figures(), func(f Figure) bool { return !isFormula(f) })
}

// suitsMetrics reports whether each of the URL's metrics has its subject and buckets.
// Among stored metrics, a formula ignores any subject but values.
func (r Rewriter) suitsMetrics() bool {
	request, figures := r.request, r.figures()
	for _, figure := range figures {
		subject := request.Subject
		if subject == facets.Values && hasDates(figure) != hasDates(figures[0]) {
			return false
		}
		if subject != facets.Values && isFormula(figure) && !r.onlyFormulas() {
			subject = facets.Rollup
		}
		if rules.Check(subject, request.Percent, request.Every, figure.Metric) != nil {
			return false
		}
	}
	return true
}

// comparedAsIs spells out the shift of the model's buckets, so that it holds in buckets of another size.
func (r Rewriter) comparedAsIs() Rewriter {
	const weeksInYear = 52
	rolled, shift := r.model.Rolled, StepsOf(r.request).Compare
	switch {
	case rolled == nil || rolled.Every.Unit == kpi.All:
	case shift.Previous:
		r.request.Compare = facets.Shift{By: rolled.Every}
	case rolled.Every.Unit == kpi.Week && shift.By.Unit == kpi.Year:
		r.request.Compare = facets.Shift{By: kpi.Period{Count: weeksInYear * shift.By.Count, Unit: kpi.Week}}
	}
	return r
}

// withinBucket keeps the steps that say something of one bucket alone: a comparison, and its change.
func (r Rewriter) withinBucket() Rewriter {
	as := r.request.As
	r = r.comparedAsIs().Plain()
	if as.IsChange() {
		r.request.As = as
	}
	return r
}
