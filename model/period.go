package model

import (
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// Grain is the unit to which a page rounds the ends of the range: fine enough
// to tell them, and so coarse that the page does not change by the second.
func (m *Model) Grain() kpi.Unit {
	switch length := m.Range.Length(); {
	case m.Metric.Dates || length >= 3*kpi.OneDay:
		return kpi.Day
	case length >= 12*kpi.OneHour:
		return kpi.Hour
	}
	return kpi.Minute
}

// Rounded is the range, widened to whole units of its grain.
func (m *Model) Rounded() kpi.Range {
	grain := kpi.One(m.Grain())
	return m.Calendar().Bucket(m.Range.From, grain).Hull(m.Calendar().Bucket(max(m.Range.To-1, m.Range.From), grain))
}

// PeriodName names a bucket, or the whole range, in few words.
func (m *Model) PeriodName(period kpi.Range) string {
	from, to := m.Request.From, m.Request.To
	if written := !from.IsZero() && !from.Relative() && !to.IsZero() && !to.Relative(); period == m.Range && !written {
		period = m.Rounded()
	}
	return words.Span(period, m.Calendar())
}
