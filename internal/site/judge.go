package site

import (
	"context"
	"math"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// targetMetrics opens those that a metric's target names.
func targetMetrics(ctx context.Context, data *dao.Dataset) ([]*dao.Dataset, error) {
	var bounds []*dao.Dataset
	for _, key := range []string{data.Metric.Target.MinMetric, data.Metric.Target.MaxMetric} {
		if key == "" {
			continue
		}
		bound, err := data.Open(ctx, key)
		if err != nil {
			return nil, err
		}
		bounds = append(bounds, bound)
	}
	return bounds, nil
}

// judgedEvery widens a period to that of the metrics that give the target: days have no monthly budget.
func judgedEvery(ctx context.Context, data *dao.Dataset, every kpi.Period, calendar kpi.Calendar) (kpi.Period, error) {
	bounds, err := targetMetrics(ctx, data)
	if err != nil {
		return every, err
	}
	for _, bound := range bounds {
		metric, err := bound.Timed(ctx)
		if err != nil {
			return every, err
		}
		if own := standingEvery(metric, calendar); own.Length() > every.Length() {
			every = own
		}
	}
	return every, nil
}

// judge holds each entity against the target, and the pooled value too if the target applies to it.
// A target that is a metric is for whole periods only.
func (v Visit) judge(ctx context.Context, data *dao.Dataset, s *model.Standing) error {
	varies := s.Metric.Target.Varies()
	function, _ := rules.Function(s.Subject, s.Metric)
	fixed := rules.RolledUp(s.Metric, rules.Rollup{Function: function, Every: s.Every}).Target
	if varies && s.Partial || !varies && fixed.IsZero() {
		return nil
	}
	if !varies || !s.Events {
		if err := v.judgeEntities(ctx, data, s); err != nil {
			return err
		}
	}
	hasTarget := !s.Target.IsZero() && !math.IsNaN(s.Value.Value)
	missed := hasTarget && !s.Target.Met(s.Value.Value)
	if varies && hasTarget && s.Judged == 0 { // the target is for the whole alone
		s.Judged = 1
		if missed {
			s.Off = 1
		}
	}
	s.Pooled = s.Judged == 1 || s.Judged > 1 && hasTarget
	s.Missed = s.Off > 0 && (s.Off == s.Judged || missed)
	return nil
}

func (v Visit) judgeEntities(ctx context.Context, data *dao.Dataset, s *model.Standing) error {
	analysis, err := v.analyse(ctx, data, s, facets.Entities, s.Period, rules.Steps{})
	if err != nil {
		return err
	}
	remaining, furthest := analysis.Series, 0.0
	for column, err := range analysis.Columns(ctx, len(analysis.Series)) {
		if err != nil {
			return err
		}
		series := remaining[0]
		remaining = remaining[1:]
		if len(column.Aggregates) == 0 {
			continue
		}
		value, target := column.Aggregates[0].Value, targetAt(column, 0, analysis.Figures[0].Measure)
		if math.IsNaN(value) || target.IsZero() {
			continue
		}
		s.Judged++
		if target.Met(value) {
			continue
		}
		s.Off++
		distance := max(target.Min.Or(value)-value, value-target.Max.Or(value))
		if distance > furthest {
			furthest = distance
			s.Worst = model.Series{Key: series.Key, Name: series.Name, Members: len(series.Members)}
			s.WorstValue, s.WorstTarget = value, target
		}
	}
	return nil
}

func targetAt(column model.Column, bucket int, measure rules.Measure) kpi.Target {
	if column.Targets != nil {
		return column.Targets[bucket]
	}
	return measure.Target
}
