package site

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// History is the part of a metric's time that is worth showing unasked: without stray times
// and plans for the future, and no more than can be read quickly.
type History struct {
	Range     kpi.Range     // empty if the metric has no measurement
	From, To  facets.Moment // for a URL; zero where it need not say
	Clock     facets.Clock
	WeekStart kpi.WeekStart // that a URL must name; zero for the server's
}

// HistoryOf may give a *dao.Unfinished.
func (v Visit) HistoryOf(ctx context.Context, data *dao.Dataset) (History, error) {
	roster, err := data.Roster(ctx)
	if err != nil || roster.Extent.Empty() {
		return History{}, err
	}
	metric, err := data.Timed(ctx)
	if err != nil {
		return History{}, err
	}
	v, err = v.inWeeksOf(ctx, data, roster)
	if err != nil {
		return History{}, err
	}
	extent, err := v.extentOf(ctx, data)
	if err != nil {
		return History{}, err
	}
	calendar, present := v.calendar(metric), v.present(metric)
	latest := rules.Latest(metric, calendar, roster.Extent.To-1)
	h := History{
		Range: kpi.Range{From: extent.From, To: rules.Latest(metric, calendar, extent.To-1)}, WeekStart: v.weekStart,
		Clock: facets.Clock{Calendar: calendar, Now: present, Latest: latest, Dates: metric.Dates},
	}
	if extent.From < present && present < extent.To {
		h.Range.To = calendar.Bucket(present, kpi.One(kpi.Day)).To
	}
	count, err := data.Estimate(ctx, roster.Series, h.Range)
	if most := float64(v.Base.Limits.Measurements / 4); count > most {
		start := h.Range.To - kpi.Time(float64(h.Range.Length())*most/count)
		h.Range.From = calendar.Bucket(start, kpi.One(kpi.Day)).From
	}
	m := v.Base
	m.Metric = metric
	bounds := m.URL().Range(h.Range).Request()
	if h.Range.From > roster.Extent.From || metric.DefaultFrom != "" {
		h.From = bounds.From
	}
	if h.Range.To < latest || metric.RunsToNow() {
		h.To = bounds.To
	}
	return h, err
}
