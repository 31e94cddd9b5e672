// Package rules says what a question means, without reading any data: which
// statistic and buckets it gets, whether it is valid, and what its numbers are.
// Queries, titles and links all ask here, so they cannot disagree.
package rules

import "kpiserver/kpi"

// Measure describes what the numbers of a series are.
type Measure struct {
	Name string
	Unit string // which for a count or a compliance is not the metric's
	// Target is what the numbers can be held against. It is zero if none applies.
	Target kpi.Target

	AddsOverTime   bool // the values of several buckets can be added up
	AddsOverSeries bool // those of several series can, and so can be stacked
}

// Measurements describes a metric's values as they were taken.
func Measurements(metric kpi.Metric) Measure {
	return Measure{Name: metric.Name, Unit: metric.Unit, Target: metric.Target.Fixed()}
}

// Rollup is how a metric's measurements were turned into a series' values.
type Rollup struct {
	Function kpi.Function
	Every    kpi.Period
	Pooled   bool       // a series may hold several entities
	Target   kpi.Target // the question's own, if it has one
	Overlap  bool       // a measurement may count in several series
}

// RolledUp describes the values of a roll-up. The metric must have its cadence.
//
// A metric's target is for one measurement. It does not apply to a sum of
// several, but a target that the question gave does.
func RolledUp(metric kpi.Metric, rollup Rollup) Measure {
	measure := Measurements(metric)
	rollup.Target = rollup.Target.Fixed()
	switch rollup.Function {
	case kpi.Count:
		measure.Unit, measure.Target = "", kpi.Target{}
		measure.AddsOverTime, measure.AddsOverSeries = true, true
	case kpi.Distinct:
		measure.Unit, measure.Target = "", rollup.Target
	case kpi.Compliance:
		measure.Unit, measure.Target = "%", kpi.Target{}
	case kpi.Sum, kpi.Increase:
		measure.AddsOverTime, measure.AddsOverSeries = true, true
		if rollup.Pooled || rollup.Every != metric.Cadence {
			measure.Target = rollup.Target
		}
	case kpi.SumOfLast:
		measure.AddsOverSeries = true
		if rollup.Pooled {
			measure.Target = rollup.Target
		}
	}
	if rollup.Overlap {
		measure.AddsOverSeries = false
	}
	return measure
}
