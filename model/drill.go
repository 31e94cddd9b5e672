package model

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Drill returns the link one step down from a series' value in a period: from
// a pool to its members, worst first; from an entity's bucket to finer ones, and
// at last to its measurements. It is empty if the handler table has no such view.
func (m *Model) Drill(series int, period kpi.Range, value float64) string {
	r := m.Onward().Rescaled().Within(period)
	r.request.Every, r.request.Layout = kpi.Period{}, ""
	r.request.Limit, r.request.Sort = 0, ""
	if r.request.Width == 0 {
		r.request.Height = 0 // it was chosen for the number of series
	}
	length := period.Intersect(m.Range).Length()
	if m.Request.Grouping != facets.Entities {
		return r.members(m.Series[series], value).inFirstStyle(length, facets.Rank, facets.Table, facets.Line)
	}
	r.request.Entity = []string{facets.Literal(m.Series[series].Key)}
	step := length // several buckets lead to the same kind of view as one does
	if m.Rolled != nil && period != m.Range {
		step = min(length, m.Rolled.Every.Length())
	}
	if m.Rolled != nil && m.hasFinerBuckets(step) {
		if link := r.inFirstStyle(length, m.styleOverTime(), facets.Line, facets.Table); link != "" {
			return link
		}
	}
	const fewestDrawn = 3
	r.request.Subject, r.request.Percent = facets.Values, kpi.Bound{}
	alone := m.Rolled == nil && len(m.Series) == 1
	if alone || m.Metric.EmptyIsZero || step < fewestDrawn*m.Metric.Cadence.Length() {
		return r.inFirstStyle(length, facets.Table, facets.Points, facets.Line)
	}
	return r.inFirstStyle(length, facets.Line, facets.Points, facets.Table)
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
func (r Rewriter) members(pool Series, value float64) Rewriter {
	m := r.model
	if r.request.Grouping == facets.Groups && m.By != "" {
		others := slices.DeleteFunc(slices.Clone(r.request.Group), m.filtersBy)
		r.request.Group = append(others, GroupFilter(m.By, pool.Key))
		slices.Sort(r.request.Group)
	}
	r.request.Grouping, r.request.By = facets.Entities, ""
	switch r.request.Subject {
	case facets.Compliance:
		r.request.Sort = facets.ByValue
	case facets.Count:
		r.request.Sort = facets.ByValueDescending
	default:
		r.request.Sort = WorstFirst(m.Metric.Target, value)
	}
	return r
}

// filtersBy reports whether a value of the group parameter is about the
// classification that the series are groups of.
func (m *Model) filtersBy(filter string) bool {
	if classification, _ := m.SplitGroup(filter); classification != "" {
		return classification == m.By
	}
	pattern := facets.ParsePattern(filter)
	return len(m.Classifications) == 1 || slices.ContainsFunc(m.Series, func(s Series) bool { return pattern.Matches(s.Key) })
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
	if period == m.Range {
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
