package site

import (
	"context"
	"math"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// standing reads the last two periods of a metric. It reads more only to pass over stray times.
func (v Visit) standing(ctx context.Context, data *dao.Dataset) (model.Standing, error) {
	s := model.Standing{Metric: data.Metric, Until: kpi.MaxTime}
	known, err := outline.Of(ctx, data)
	if err != nil {
		return s, err
	}
	s.Subject, s.Events = known.Subject, known.Events
	roster, err := data.Roster(ctx)
	if err != nil || roster.Extent.Empty() {
		return s, err
	}
	s.Metric, err = data.Timed(ctx)
	if err != nil {
		return s, err
	}
	extent, err := query.MainExtent(ctx, data, roster, v.Base.Now, mostSearchedForStrays(data))
	if err != nil {
		return s, err
	}
	s.First, s.Newest = extent.From, extent.To-1

	calendar, present := v.calendar(s.Metric), v.present(s.Metric)
	s.Every = standingEvery(s.Metric, calendar)
	if s.Events {
		s.Every = cardEvery(s.Metric, calendar, extent, known.Rows)
	}
	s.Period = calendar.Bucket(s.Newest, s.Every)
	if s.Metric.RunsToNow() && present > s.Newest {
		s.Period = calendar.Bucket(present, s.Every)
	}
	if s.Period.To > present {
		s.Until = v.Base.Now + (s.Period.To - present)
	}
	pooled, err := v.readPooled(ctx, data, &s, calendar.Bucket(s.Period.From-1, s.Every))
	if err != nil {
		return s, err
	}
	function, _ := rules.Function(s.Subject, s.Metric)
	if rules.RolledUp(s.Metric, rules.Rollup{Function: function, Every: s.Every}).Target.IsZero() {
		return s, nil
	}
	return s, v.judge(ctx, data, &s, pooled)
}

// standingEvery is the metric's cadence, or else the finest round period that holds it.
func standingEvery(metric kpi.Metric, calendar kpi.Calendar) kpi.Period {
	every := metric.Cadence
	if !every.Tiles() || every.Unit < kpi.Minute || every.Unit == kpi.All {
		every = rules.DefaultEvery(metric, calendar, kpi.Range{})
	}
	if every.Unit == kpi.All {
		return kpi.One(kpi.Year)
	}
	return every
}

// ask rolls a metric up by its standing's subject and period.
func (v Visit) ask(ctx context.Context, data *dao.Dataset, s *model.Standing, grouping facets.Grouping, within kpi.Range) (*query.Answer, error) {
	question := query.Question{
		Subject: s.Subject, Every: s.Every, Selection: query.Selection{Grouping: grouping}, NoCoverage: s.Events,
		Range: within, Zone: v.Base.Zone, Now: v.Base.Now,
	}
	limits := v.Base.Limits
	return query.Ask(ctx, data, question, query.Limits{
		Points: limits.Points, Measurements: limits.Measurements, PercentileValues: limits.PercentileValues,
		Pairs: limits.Pairs, Reserve: v.Base.Memory.Reserve,
	})
}

// readPooled sets the value over all entities, and returns its measure. It takes
// the period before the last where the last would mislead.
func (v Visit) readPooled(ctx context.Context, data *dao.Dataset, s *model.Standing, before kpi.Range) (rules.Measure, error) {
	answer, err := v.ask(ctx, data, s, facets.All, before.Hull(s.Period))
	if err != nil {
		return rules.Measure{}, err
	}
	s.SuspectTotal = answer.SuspectTotal.Name
	for buckets, err := range answer.Aggregates(ctx, 1) {
		if err != nil || len(buckets) == 0 {
			return answer.Measure, err
		}
		earlier, last := buckets[0], buckets[len(buckets)-1]
		s.Value = last
		s.Partial = answer.Buckets.Partial(len(buckets)-1) || s.Events && endsEarly(*s)

		stillGrowing := s.Partial && (answer.Measure.AddsOverTime || s.Events)
		stillReporting := s.Partial && last.Reporting < earlier.Reporting
		mostAreMissing := !s.Metric.EmptyIsZero && last.Reporting*2 < earlier.Reporting
		hasEarlier := len(buckets) > 1 && !math.IsNaN(earlier.Value) && (!s.Events || s.First < before.To)
		if hasEarlier && (stillGrowing || stillReporting || mostAreMissing) {
			s.Value, s.Period, s.Partial = earlier, before, false
		}
	}
	return answer.Measure, nil
}

// judge holds each entity against the target, and the pooled value too if the target applies to it.
func (v Visit) judge(ctx context.Context, data *dao.Dataset, s *model.Standing, pooled rules.Measure) error {
	answer, err := v.ask(ctx, data, s, facets.Entities, s.Period)
	if err != nil {
		return err
	}
	target, furthest := answer.Measure.Target, 0.0
	remaining := answer.Series
	for buckets, err := range answer.Aggregates(ctx, len(answer.Series)) {
		if err != nil {
			return err
		}
		series := remaining[0]
		remaining = remaining[1:]
		if len(buckets) == 0 || math.IsNaN(buckets[0].Value) {
			continue
		}
		value := buckets[0].Value
		s.Judged++
		if target.Met(value) {
			continue
		}
		s.Off++
		distance := max(target.Min.Or(value)-value, value-target.Max.Or(value))
		if distance > furthest {
			furthest = distance
			s.Worst = model.Series{Key: series.Key, Name: series.Name, Members: len(series.Members)}
			s.WorstValue = value
		}
	}
	s.Pooled = s.Judged == 1 || s.Judged > 1 && !pooled.Target.IsZero()
	s.Missed = s.Off > 0 && (s.Off == s.Judged || s.Pooled && !target.Met(s.Value.Value))
	return nil
}
