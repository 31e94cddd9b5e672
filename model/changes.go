package model

import (
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// WhatChanged links to the series of the first metric, ranked by their change in the latest
// bucket. It is empty if there is no breakdown or no earlier time, or if that is the model's own view.
func (m *Model) WhatChanged() string {
	if m.Rolled == nil || m.Newest.Empty() || m.Request.Style == facets.Rank && m.Request.As == facets.Change {
		return ""
	}
	newest := m.Newest.From
	if rules.EndsAtTimes(m.Metric, m.Rolled.Statistic.Function) {
		newest--
	}
	fromStart := m.Request.From.IsZero() && m.Metric.DefaultFrom == ""
	period := m.Range
	if every := m.Rolled.Every; every.Unit != kpi.All {
		period = m.Calendar().Bucket(min(newest, m.Range.To-1), every)
	}
	if newest < m.Range.From || fromStart && period.From <= m.Range.From {
		return ""
	}
	r := m.Onward().OfMetrics(m.Request.Metric).Within(period).Plain()
	r.request.As = facets.Change
	return r.comparedAsIs().ChangeRanking(period.Length(), facets.ByValueDescending)
}

// ChangeRanking links to the URL's groups, in the order of their change over its range, which
// has about this length. One series is split by the next breakdown. It is empty if there is none.
func (r Rewriter) ChangeRanking(length kpi.Time, order facets.Sort) string {
	m := r.model
	r = r.Rescaled().unsplit().Plain()
	r.request.Style, r.request.As, r.request.Target = facets.Rank, facets.Change, kpi.Target{}
	if r.request.Subject == facets.Compliance {
		r.request.Target = m.Request.Target
	}
	_, series := m.SeriesCount()
	next, found := r.NextBreakdown("")
	switch {
	case r.request.Grouping != facets.All && series > len(m.AllFigures()):
		r = r.Readable()
	case found && (m.Outline.InTable || len(r.request.Entity) != 1):
		r = r.By(next.Classification)
	case !m.Outline.InTable && m.Members() > len(m.AllFigures()):
		r = r.By("")
	default:
		return ""
	}
	r.request.Sort = order
	return r.inFirstStyle(length, facets.Rank)
}
