package model

import (
	"iter"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Figure says what the numbers of one metric are.
type Figure struct {
	Metric  kpi.Metric    // with its cadence, and the request's target if it has one
	Measure rules.Measure // after the steps
	// Statistic is what is computed. A formula has a sum if its values add up, and else a mean.
	Statistic kpi.Statistic
	Cut       int  // how many of its series the limit left out, or pooled as the last one
	Regular   bool // its series pool entities, each of which should report in every bucket
	// Targets has the names of the metrics that give its columns' targets.
	Targets    kpi.Target
	TargetNote string // why a bound that is a metric gives none
}

// Column is one series of a roll-up, with its comparisons and targets if it has any.
type Column = derive.Column

// Comparison holds a value against an earlier one.
type Comparison = derive.Comparison

// AllFigures returns one for each metric.
func (m *Model) AllFigures() []Figure {
	if m.Figures != nil {
		return m.Figures
	}
	figure := Figure{Metric: m.Metric, Measure: m.Measure(), Cut: m.Cut}
	if m.Rolled != nil {
		figure.Statistic, figure.Regular = m.Rolled.Statistic, m.Rolled.Regular
	}
	return []Figure{figure}
}

// Columns yields each of the first count series of a roll-up. The caller may keep them. An error ends it.
func (m *Model) Columns(count int) iter.Seq2[Column, error] {
	if m.Rolled.Derived != nil {
		return m.Rolled.Derived(count)
	}
	return func(yield func(Column, error) bool) {
		for aggregates, err := range m.Rolled.Read(count) {
			if !yield(Column{Aggregates: aggregates, Buckets: m.Rolled.Buckets}, err) {
				return
			}
		}
	}
}

// Compares reports whether the columns have comparisons.
func (m *Model) Compares() bool { return m.Rolled != nil && !m.Rolled.Steps.Compare.IsZero() }

// Decimals are those that a figure's metric sets, if the numbers are in its unit.
func (m *Model) Decimals(figure *Figure) kpi.Bound {
	if m.Rolled == nil {
		return figure.Metric.Decimals
	}
	function, as := figure.Statistic.Function, m.Rolled.Steps.As
	counts := function == kpi.Count || function == kpi.Distinct || function == kpi.Compliance
	if counts || as == facets.Share || as == facets.Index || as == facets.PercentChange {
		return kpi.Bound{}
	}
	return figure.Metric.Decimals
}

// Label names a series among all of the model's: by its metric too if there are
// several, and by that alone if each has one series.
func (m *Model) Label(series Series) string {
	if len(m.Figures) < 2 {
		return series.Name
	}
	metric := m.Figures[series.Metric].Metric.Name
	if m.HasOneSeriesEach() || m.ForReaders() && series.Name == metric {
		return metric
	}
	return metric + ": " + series.Name
}

// HasOneSeriesEach reports whether there are several metrics, each with just one series.
func (m *Model) HasOneSeriesEach() bool {
	if len(m.Figures) < 2 || len(m.Series) != len(m.Figures) || m.Cut > 0 {
		return false
	}
	for i, series := range m.Series {
		if series.Metric != i || m.Request.Grouping == facets.Groups && series.Key != m.Series[0].Key {
			return false
		}
	}
	return true
}

// sharedMeasure has no sums over several metrics, as one may be a part of another.
func sharedMeasure(figures []Figure) rules.Measure {
	shared := figures[0].Measure
	names := []string{shared.Name}
	for _, figure := range figures[1:] {
		other := figure.Measure
		names = append(names, other.Name)
		if other.Unit != shared.Unit {
			shared.Unit = ""
		}
		if other.Target != shared.Target {
			shared.Target = kpi.Target{}
		}
		shared.AddsOverTime, shared.AddsOverSeries = shared.AddsOverTime && other.AddsOverTime, false
	}
	if last := len(names) - 1; last > 0 {
		shared.Name = strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return shared
}
