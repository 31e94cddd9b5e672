package presentations

import (
	"math"
	"slices"
	"strings"

	"kpiserver/internal/chart"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// This file has what the styles number, panels, scorecard and control need beyond a line's points.

// better says which change of a figure is good. What is good for a metric's values
// says nothing of how many there are, unless each is an event such as a fault.
func better(m *model.Model, figure *model.Figure) kpi.Better {
	switch function := figure.Statistic.Function; {
	case function == kpi.Compliance:
		return kpi.Higher
	case (function == kpi.Count || function == kpi.Distinct) && !figure.Metric.CountsRows && !hasRows(m):
		return ""
	}
	return rules.Better(figure.Metric)
}

// pairsShareCells reports whether the series are drawn in a panel for each first group.
func (d *drawing) pairsShareCells(m *model.Model) bool {
	return d.spec.Style == chart.Panels && m.ThenBy != ""
}

// panelByPanel returns the series of the first panels that may fit, each with those of the first lines that it has.
func panelByPanel(m *model.Model, order []int, mostPanels int) []int {
	type panel struct {
		metric int
		key    string
		other  bool
	}
	var panels []panel
	var lines []string
	members := make([][]int, mostPanels)
	for _, origin := range order {
		series := m.Series[origin]
		isNewLine := !series.Other && !slices.Contains(lines, series.Second)
		own := panel{series.Metric, series.First, series.Other}
		at := slices.Index(panels, own)
		if isNewLine && len(lines) == chart.MostLines || at < 0 && len(panels) == mostPanels {
			continue
		}
		if isNewLine {
			lines = append(lines, series.Second)
		}
		if at < 0 {
			at, panels = len(panels), append(panels, own)
		}
		members[at] = append(members[at], origin)
	}
	return slices.Concat(members...)
}

// pairOf takes the names of a series' two groups out of its own. The pooled rest is no pair.
func pairOf(m *model.Model, series model.Series) chart.Pair {
	if series.Other {
		return chart.Pair{}
	}
	between := rules.PairOf("", "")
	first, second, _ := strings.Cut(series.Name, between)
	if name, found := strings.CutSuffix(series.Name, between+series.Second); found { // as a name may hold the separator
		first, second = name, series.Second
	} else if name, found := strings.CutPrefix(series.Name, series.First+between); found {
		first, second = series.First, name
	}
	series.Name = first
	return chart.Pair{PanelKey: series.First, PanelName: m.Label(series), LineKey: series.Second, LineName: second}
}

// addLimits gives each series of a control chart its limits and signals.
func (d *drawing) addLimits() {
	for i, column := range d.columns {
		control := column.Control
		if control == nil {
			continue
		}
		limits := &chart.Limits{Mean: control.Mean, Lower: control.Lower, Upper: control.Upper, Basis: control.Basis, Needed: derive.LeastBasis}
		for bucket, signal := range control.Signals {
			if signal != "" {
				period := column.Buckets.At(bucket)
				point := chart.Point{Time: period.From, End: period.To, Value: column.Aggregates[bucket].Value}
				limits.Signals = append(limits.Signals, chart.Signal{Point: point, Kind: chart.SignalKind(signal)})
			}
		}
		d.spec.Series[i].Limits, d.spec.Baseline = limits, control.Baseline
	}
}

// addScores gives each series of a scorecard its periods to date. One is partial only if the data
// lacks its start, or ends before that of another metric. A target that is a metric
// is for a whole period, so it holds only for one that is over.
func (d *drawing) addScores(m *model.Model) {
	for i, column := range d.columns {
		series := &d.spec.Series[i]
		for bucket, aggregate := range column.Aggregates {
			period := column.Buckets.At(bucket)
			at := func(value float64, partial bool) chart.Point {
				return chart.Point{Time: period.From, End: min(period.To, m.Range.To), Value: value, Partial: partial, Place: uint8(bucket)}
			}
			covered := column.Buckets.Settled()
			point := at(aggregate.Value, period.From < covered.From || covered.To < min(period.To, m.Rolled.Buckets.Settled().To))
			point.Lacking = d.figures[series.Metric].Regular && derive.Lacks(aggregate)
			series.Points = append(series.Points, point)
			series.Earlier = append(series.Earlier, at(column.Earlier[bucket].Earlier, column.Earlier[bucket].Partial))
			var target kpi.Target
			if column.Targets != nil && !column.Buckets.Partial(bucket) {
				target = column.Targets[bucket]
			}
			series.TargetMin = append(series.TargetMin, at(target.Min.Or(math.NaN()), false))
			series.TargetMax = append(series.TargetMax, at(target.Max.Or(math.NaN()), false))
		}
		if column.Previous != nil {
			series.Previous = &chart.Point{Value: column.Previous.Earlier, Partial: column.Previous.Partial}
		}
	}
}

// bucketOf is the place of a drawn point in its column.
func (d *drawing) bucketOf(column *model.Column, point chart.Point) int {
	if d.spec.Style == chart.Scorecard {
		return int(point.Place)
	}
	return column.Buckets.Index(point.Time)
}
