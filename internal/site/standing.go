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

// standing reads the last three periods of a metric. It reads more only to pass over stray times.
func (v Visit) standing(ctx context.Context, data *dao.Dataset) (model.Standing, error) {
	s := model.Standing{Metric: data.Metric, Until: kpi.MaxTime}
	known, err := outline.Of(ctx, data)
	if err != nil {
		return s, err
	}
	s.Outline, s.Subject, s.Events = &known, known.Subject, known.Events
	roster, err := data.Roster(ctx)
	if err != nil || roster.Extent.Empty() {
		return s, err
	}
	s.Metric, err = data.Timed(ctx)
	if err != nil {
		return s, err
	}
	v, err = v.inWeeksOf(ctx, data, roster)
	if err != nil {
		return s, err
	}
	s.WeekStart = v.weekStart
	extent, err := v.extentOf(ctx, data)
	if err != nil {
		return s, err
	}
	s.First, s.Newest = extent.From, extent.To-1

	calendar, present := v.calendar(s.Metric), v.present(s.Metric)
	s.Every = standingEvery(s.Metric, calendar)
	if s.Events {
		s.Every = cardEvery(s.Metric, calendar, extent, known.Rows)
	}
	s.Every, err = judgedEvery(ctx, data, s.Every, calendar)
	if err != nil {
		return s, err
	}
	s.Period = calendar.Bucket(s.Newest, s.Every)
	if endsAtTimes(data) {
		s.Period = calendar.Bucket(s.Newest-1, s.Every)
	}
	if s.Metric.RunsToNow() && present > s.Newest {
		s.Period = calendar.Bucket(present, s.Every)
	}
	if s.Period.To > present {
		s.Until = v.Base.Now + (s.Period.To - present)
	}
	if err := v.readPooled(ctx, data, &s, calendar.Bucket(s.Period.From-1, s.Every)); err != nil {
		return s, err
	}
	err = v.judge(ctx, data, &s)
	return s, err
}

// endsAtTimes reports whether the newest time of a metric, or of a formula's first part, ends what was measured.
func endsAtTimes(data *dao.Dataset) bool {
	metric, subject := data.Parts()[0].Metric, facets.Rollup
	if formula := data.Formula(); formula != nil {
		subject = formula.Parts[0].Subject
	}
	function, _ := rules.Function(subject, metric)
	return rules.EndsAtTimes(metric, function)
}

// standingEvery is the metric's cadence, or else the finest round period that holds it.
// A meter's use is told by the day at least.
func standingEvery(metric kpi.Metric, calendar kpi.Calendar) kpi.Period {
	every := metric.Cadence
	if !every.Tiles() || every.Unit < kpi.Minute || every.Unit == kpi.All {
		every = rules.DefaultEvery(metric, calendar, kpi.Range{})
	}
	if every.Unit == kpi.All {
		return kpi.One(kpi.Year)
	}
	if metric.Rollup == kpi.RuleIncrease && every.Unit < kpi.Day {
		return kpi.One(kpi.Day)
	}
	return every
}

// extentOf leaves out stray times. A formula ends with the first of its regular parts to end, as it has no value after.
func (v Visit) extentOf(ctx context.Context, data *dao.Dataset) (kpi.Range, error) {
	var extent kpi.Range
	for i, part := range data.Parts() {
		roster, err := part.Roster(ctx)
		if err != nil {
			return extent, err
		}
		metric, err := part.Timed(ctx)
		if err != nil {
			return extent, err
		}
		if i > 0 && (metric.Irregular || metric.EmptyIsZero || roster.Extent.Empty()) {
			continue
		}
		own, err := query.MainExtent(ctx, part, roster, v.Base.Now, mostSearchedForStrays(part))
		if err != nil {
			return extent, err
		}
		if metric.Dates && !data.Metric.Dates {
			calendar := v.Base.AskedCalendar()
			own = kpi.Range{From: calendar.Instant(own.From), To: calendar.Instant(own.To-1) + 1}
		}
		if i == 0 {
			extent = own
		} else if own.To > extent.From {
			extent.To = min(extent.To, own.To)
		}
	}
	return extent, nil
}

// analyse rolls a metric up by its standing's subject and period.
func (v Visit) analyse(
	ctx context.Context, data *dao.Dataset, s *model.Standing, grouping facets.Grouping, within kpi.Range, steps rules.Steps,
) (*query.Analysis, error) {
	question := query.Question{
		Subject: s.Subject, Every: s.Every, Selection: query.Selection{Grouping: grouping}, NoCoverage: s.Events, Steps: steps,
		Range: within, Zone: v.Base.Zone, Now: v.Base.Now, WeekStart: v.Base.WeekStart, YearStart: v.Base.YearStart,
	}
	limits := v.Base.Limits
	return query.Analyse(ctx, []*dao.Dataset{data}, question, query.Limits{
		Points: limits.Points, Measurements: limits.Measurements, PercentileValues: limits.PercentileValues,
		Pairs: limits.Pairs, Reserve: v.Base.Memory.Reserve,
	})
}

// readPooled sets the value over all entities, with its change and target. It takes
// the period before the last where the last would mislead.
func (v Visit) readPooled(ctx context.Context, data *dao.Dataset, s *model.Standing, before kpi.Range) error {
	steps := rules.Steps{Compare: facets.Shift{Previous: true}}
	analysis, err := v.analyse(ctx, data, s, facets.All, before.Hull(s.Period), steps)
	if err != nil {
		return err
	}
	figure := analysis.Figures[0]
	s.SuspectTotal, s.TargetNames = analysis.SuspectTotal.Name, figure.Targets
	for column, err := range analysis.Columns(ctx, 1) {
		if err != nil || len(column.Aggregates) == 0 {
			return err
		}
		shown := len(column.Aggregates) - 1
		earlier, last := column.Aggregates[0], column.Aggregates[shown]
		accrues := s.Events || figure.Measure.AddsOverTime || s.Metric.Target.Varies()
		s.Partial = column.Buckets.Partial(shown) || accrues && endsEarly(*s)

		stillGrowing := s.Partial && accrues
		stillReporting := s.Partial && last.Reporting < earlier.Reporting
		mostAreMissing := !s.Metric.EmptyIsZero && last.Reporting*2 < earlier.Reporting
		hasEarlier := shown > 0 && !math.IsNaN(earlier.Value) && (!s.Events || s.First < before.To)
		if hasEarlier && (stillGrowing || stillReporting || mostAreMissing || math.IsNaN(last.Value)) {
			shown, s.Period, s.Partial = 0, before, false
		}
		s.Value, s.Target = column.Aggregates[shown], targetAt(column, shown, figure.Measure)
		if change := column.Earlier[shown]; !change.Partial && !math.IsNaN(change.Change) {
			s.Change = &change
		}
	}
	return nil
}
