package site

import (
	"context"
	"math"

	"kpiserver/commands"
	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// standing reads the last two periods of a metric. It reads more only to pass over stray times.
func (v Visit) standing(ctx context.Context, data *dao.Dataset) (model.Standing, error) {
	s := model.Standing{Metric: data.Metric, Until: kpi.MaxTime}
	roster, err := data.Roster(ctx)
	if err != nil || roster.Extent.Empty() {
		return s, err
	}
	if s.Metric.Cadence, err = data.Cadence(ctx); err != nil {
		return s, err
	}
	extent, err := v.mainExtent(ctx, data, roster)
	if err != nil {
		return s, err
	}
	calendar := v.modelOf(data, facets.Request{}).Calendar()
	s.First, s.Newest = extent.From, extent.To-1
	if s.Every = s.Metric.Cadence; !s.Every.Tiles() || s.Every.Unit < kpi.Minute || s.Every.Unit == kpi.All {
		s.Every = calendar.FinestPeriod(kpi.Range{}, s.Every, 1)
	}
	last := s.Newest
	if s.Metric.EmptyIsZero {
		last = max(last, v.present(s.Metric))
	}
	if s.Every.Unit == kpi.All {
		s.Every = kpi.One(kpi.Year)
	}
	s.Period = calendar.Bucket(last, s.Every)
	if s.Period.To > v.present(s.Metric) {
		s.Until = s.Period.To - (v.present(s.Metric) - v.Blank.Now)
	}
	if err := v.pool(ctx, data, &s, calendar.Bucket(s.Period.From-1, s.Every)); err != nil {
		return s, err
	}
	if s.Metric.Target.IsZero() || isAdditive(s.Metric) && s.Every != s.Metric.Cadence { // a target is for one measurement, not for a sum of several
		return s, nil
	}
	return s, v.judge(ctx, data, &s)
}

// present is now, as the metric's times are read: for dates, on the wall clock.
func (v Visit) present(metric kpi.Metric) kpi.Time {
	if metric.Dates {
		return kpi.Calendar{Zone: v.Blank.Zone}.Wall(v.Blank.Now)
	}
	return v.Blank.Now
}

// rolledUp returns the URL of a metric's own roll-up over a range.
func (v Visit) rolledUp(data *dao.Dataset, grouping facets.Grouping, every kpi.Period, within kpi.Range) model.Rewriter {
	request := facets.Request{Facets: facets.Facets{Type: facets.HTML, Subject: facets.Rollup, Style: facets.Line, Grouping: grouping}, Every: every}
	return v.modelOf(data, request).URL().Range(within)
}

func (v Visit) run(ctx context.Context, data *dao.Dataset, url model.Rewriter) (*model.Model, error) {
	m := v.modelOf(data, url.Request())
	return m, commands.Rollup{}.Run(ctx, data, m)
}

// pool takes the period before the last where the last would mislead: it is a
// sum that is still growing, or the entities are still reporting.
func (v Visit) pool(ctx context.Context, data *dao.Dataset, s *model.Standing, before kpi.Range) error {
	m, err := v.run(ctx, data, v.rolledUp(data, facets.All, s.Every, before.Hull(s.Period)))
	if err != nil {
		return err
	}
	for buckets, err := range m.Rolled.Read(1) {
		if err != nil || len(buckets) == 0 {
			return err
		}
		earlier, last := buckets[0], buckets[len(buckets)-1]
		s.Value, s.Partial = last, m.Rolled.Buckets.Partial(len(buckets)-1)
		unfinished := s.Partial && (isAdditive(s.Metric) || last.Reporting < earlier.Reporting)
		if len(buckets) > 1 && !math.IsNaN(earlier.Value) && (unfinished || !s.Metric.EmptyIsZero && last.Reporting*2 < earlier.Reporting) {
			s.Value, s.Period, s.Partial = earlier, before, false
		}
	}
	return nil
}

// judge holds each entity against the target, and the pooled value too unless that is a sum.
func (v Visit) judge(ctx context.Context, data *dao.Dataset, s *model.Standing) error {
	m, err := v.run(ctx, data, v.rolledUp(data, facets.Entities, s.Every, s.Period))
	if err != nil {
		return err
	}
	target, next, furthest := s.Metric.Target, 0, 0.0
	for buckets, err := range m.Rolled.Read(len(m.Series)) {
		if err != nil {
			return err
		}
		if next++; len(buckets) == 0 || math.IsNaN(buckets[0].Value) {
			continue
		}
		value := buckets[0].Value
		if s.Judged++; target.Met(value) {
			continue
		}
		s.Off++
		if by := max(target.Min.Or(value)-value, value-target.Max.Or(value)); by > furthest {
			furthest, s.Worst, s.WorstValue = by, m.Series[next-1], value
		}
	}
	s.Pooled = s.Judged == 1 || s.Judged > 1 && !m.Additive()
	s.Missed = s.Off > 0 && (s.Off == s.Judged || s.Pooled && !target.Met(s.Value.Value))
	return nil
}
