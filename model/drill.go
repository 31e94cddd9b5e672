package model

import (
	"cmp"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Drill returns the link one step down from a series' value in a period. In a table
// with dimensions that is the ranking by the next one, and at last the rows. Else it
// leads from a pool to its members, worst first; from an entity's bucket to finer ones,
// and at last to its measurements, of which a formula has none. Of several metrics it keeps
// the series' own. It is empty if the handler table has no such view.
func (m *Model) Drill(series int, period kpi.Range, value float64) string {
	r := m.Onward().Rescaled().Within(period).unsplit()
	r.request.Baseline = facets.Baseline{}
	if period != m.Range {
		r = r.withinBucket()
	}
	if len(m.Figures) > 1 {
		r = r.OfMetrics(m.Figures[m.Series[series].Metric].Metric.Key)
	}
	length := period.Intersect(m.Range).Length()
	if m.Series[series].Other {
		return r.behindOther(m.Series[series].Metric).inFirstStyle(length, facets.Rank, facets.Table)
	}
	r = r.onlySeries(m.Series[series])
	switch {
	case m.DrillsToRows():
		return r.towardRows(length)
	case m.Request.Grouping != facets.Entities:
		return r.members(value).inFirstStyle(length, facets.Rank, facets.Table, facets.Line)
	}
	return r.finer(period, length)
}

// DrillsToRows reports whether [Model.Drill] goes by dimensions, and not by entities and time.
func (m *Model) DrillsToRows() bool {
	return m.Outline.Events || len(m.Dimensions) > 0 && m.Request.Grouping != facets.Entities
}

// onlySeries narrows the filters to the measurements of one of the model's series.
func (r Rewriter) onlySeries(series Series) Rewriter {
	m, key := r.model, series.Key
	if m.ThenBy != "" {
		key = series.First
		r = r.onlyGroup(m.ThenBy, series.Second)
	}
	switch {
	case m.Request.Grouping == facets.Entities && m.namesEntities(series.Metric):
		r.request.Entity = []string{facets.Literal(key)}
	case m.Request.Grouping == facets.Groups && m.By != "":
		r = r.onlyGroup(m.By, key)
	}
	return r
}

// namesEntities reports whether a metric's series by entity can be told by their keys.
// Of a later metric it is only known that they can if it has several.
func (m *Model) namesEntities(metric int) bool {
	if metric == 0 {
		return !m.OneEntity
	}
	first := slices.IndexFunc(m.Series, func(s Series) bool { return s.Metric == metric })
	hasSecond := first+1 < len(m.Series) && m.Series[first+1].Metric == metric
	return m.Figures[metric].Cut > 0 || hasSecond && m.ThenBy == ""
}

func (r Rewriter) onlyGroup(classification, key string) Rewriter {
	r.request.Group = slices.DeleteFunc(slices.Clone(r.request.Group), func(text string) bool {
		return cmp.Or(r.model.keptGroup(text).Classification, r.model.By) == classification
	})
	return r.Keep(classification, key)
}

// behindOther shows the series that a limit pooled, by leaving out the rest. No URL can
// do that for pairs, so it shows all of those.
func (r Rewriter) behindOther(metric int) Rewriter {
	m := r.model
	r.request.Style = facets.Rank
	if m.ThenBy != "" {
		r.request.ThenBy = m.ThenBy
		return r.Readable()
	}
	classification := ""
	if m.Request.Grouping == facets.Groups {
		classification = m.By
	}
	for _, series := range m.Series {
		if !series.Other && series.Metric == metric {
			r = r.LeaveOut(classification, series.Key)
		}
	}
	return r.Readable()
}

// towardRows ranks by the next breakdown, as long as there is one.
func (r Rewriter) towardRows(length kpi.Time) string {
	m, after := r.model, ""
	if m.Request.Grouping == facets.Groups {
		after = cmp.Or(m.ThenBy, m.By)
	}
	isLast := !r.onlyFormulas() && (r.isNarrow(length) || m.endsAtRows(after))
	if summary := r.Summary(after); !isLast && summary.request.Grouping != facets.All {
		if link := summary.inFirstStyle(length, facets.Rank, facets.Table); link != "" {
			return link
		}
	}
	return r.Rows().LinkOver(length)
}

// isNarrow reports whether the filters have gone deep enough for the rows to come next:
// three steps, or two that are likely to leave only a handful.
func (r Rewriter) isNarrow(length kpi.Time) bool {
	const mostSteps, fewRows = 3, 5
	steps := len(r.Narrowings())
	return steps >= mostSteps || steps == mostSteps-1 && r.likelyRows(length) < fewRows
}

// endsAtRows reports whether a further breakdown of the model's series would say little: they
// are measurements, or identifiers such as order numbers, or the one bar of a ranking.
func (m *Model) endsAtRows(classification string) bool {
	if m.Request.Grouping == facets.All {
		return false
	}
	b, _ := m.Outline.Breakdown(classification)
	_, series := m.SeriesCount()
	return m.Rolled == nil || b.Identifier || series == 1 && m.Request.Style == facets.Rank
}

// finer shows one entity in finer buckets, or else its measurements.
func (r Rewriter) finer(period kpi.Range, length kpi.Time) string {
	m := r.model
	step := length // several buckets lead to the same kind of view as one does
	if m.Rolled != nil && period != m.Range {
		step = min(length, m.Rolled.Every.Length())
	}
	if m.Rolled != nil && m.hasFinerBuckets(step) {
		r.request.Every = m.partsOfFiscalYear(period)
		if link := r.inFirstStyle(length, m.styleOverTime(), facets.Line, facets.Table); link != "" {
			return link
		}
	}
	const fewestDrawn = 3
	r.request.Subject, r.request.Percent, r.request.Of = facets.Values, kpi.Bound{}, ""
	r.request.Every = kpi.Period{}
	alone := m.Rolled == nil && len(m.Series) == 1
	if alone || m.Metric.EmptyIsZero || step < fewestDrawn*m.Metric.Cadence.Length() {
		return r.inFirstStyle(length, facets.Table, facets.Points, facets.Line)
	}
	return r.inFirstStyle(length, facets.Line, facets.Points, facets.Table)
}

// partsOfFiscalYear is months or quarters if the period is a fiscal year, and else zero.
func (m *Model) partsOfFiscalYear(period kpi.Range) kpi.Period {
	if !m.YearStart.IsFiscal() || m.Calendar().Bucket(period.From, kpi.One(kpi.Year)) != period {
		return kpi.Period{}
	}
	if month := kpi.One(kpi.Month); m.Metric.Cadence.Length() <= month.Length() {
		return month
	}
	return kpi.One(kpi.Quarter)
}

// hasFinerBuckets reports whether the default bucket size cuts a period of this length in two at least.
func (m *Model) hasFinerBuckets(length kpi.Time) bool {
	every := m.defaultEveryOver(length)
	return every.Unit != kpi.All && every.Length()*3/2 <= length
}

func (m *Model) styleOverTime() facets.Style {
	if m.Measure().AddsOverTime {
		return facets.Bars
	}
	return facets.Line
}

// inFirstStyle returns the link in the first of the styles that works.
func (r Rewriter) inFirstStyle(length kpi.Time, styles ...facets.Style) string {
	for _, style := range styles {
		candidate := r
		candidate.request.Style = style
		if style == facets.Rank && r.request.Sort == facets.ByValueDescending {
			candidate.request.Sort = ""
		}
		if link := candidate.LinkOver(length); link != "" {
			return link
		}
	}
	return ""
}

// members shows the entities of a pooled series, worst first.
func (r Rewriter) members(value float64) Rewriter {
	r.request.Grouping, r.request.By = facets.Entities, ""
	switch r.request.Subject {
	case facets.Compliance:
		r.request.Sort = facets.ByValue
	case facets.Count, facets.Distinct: // each entity would count once
		r.request.Subject, r.request.Of = facets.Count, ""
		r.request.Sort = facets.ByValueDescending
	default:
		r.request.Sort = WorstFirst(r.model.Metric.Target, value)
	}
	return r
}

// SplitGroup takes the classification off a value of the group parameter, if it names one.
func (m *Model) SplitGroup(filter string) (classification, pattern string) {
	likeliest := rules.ReadGroupFilter(filter, m.Classifications)[0]
	return likeliest.Classification, likeliest.Pattern
}

// GroupFilter is the value of the group parameter that keeps one group.
func GroupFilter(classification, key string) string {
	return rules.OneGroup(classification, key).String()
}

// WorstFirst is the order that starts with the values furthest off target. If
// the target has two bounds, it is the side to which value leans. Without a
// target the largest come first.
func WorstFirst(target kpi.Target, value float64) facets.Sort {
	if target.Min.Valid && (!target.Max.Valid || value < target.Min.Value/2+target.Max.Value/2) {
		return facets.ByValue
	}
	return facets.ByValueDescending
}

// Within narrows the range to a period. Where the range cuts the period, the
// URL keeps its own from or to, so that it gives the same numbers and does not
// change with the clock.
func (r Rewriter) Within(period kpi.Range) Rewriter {
	m, old := r.model, r.request
	if period == m.Range && m.Request.Style != facets.Scorecard { // whose URL does not give its range
		return r
	}
	r = r.Range(period)
	if period.From < m.Range.From && (!old.From.IsZero() || m.Metric.DefaultFrom != "") {
		r.request.From = old.From
	}
	if period.To > m.Range.To && (!old.To.IsZero() || m.Metric.RunsToNow()) {
		r.request.To = old.To
	}
	return r
}
