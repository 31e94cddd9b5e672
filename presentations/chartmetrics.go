package presentations

import (
	"cmp"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// describeMetrics gives the spec what the steps mean for it, and a panel for each unit if there are several metrics.
func (d *drawing) describeMetrics(m *model.Model) {
	spec := &d.spec
	spec.Change = m.Rolled != nil && m.Rolled.Steps.As.IsChange()
	if m.Compares() && !spec.Change && spec.Style != chart.Heatmap {
		spec.EarlierName = words.Capital(earlierWords(m))
	}
	if len(d.figures) == 1 {
		spec.Decimals = m.Decimals(&d.figures[0])
		return
	}
	spec.Target = kpi.Target{}
	for i, figure := range d.figures {
		own := chart.Panel{Name: figure.Measure.Name, Unit: figure.Measure.Unit, Target: figure.Measure.Target, Decimals: m.Decimals(&d.figures[i])}
		at := d.panelOf(own.Unit)
		if at < 0 || spec.Style.HasCells() {
			spec.Panels = append(spec.Panels, own)
			continue
		}
		shared := &spec.Panels[at]
		shared.Name += ", " + own.Name
		if shared.Target != own.Target {
			shared.Target = kpi.Target{} // see addFixedTargets
		}
		if shared.Decimals != own.Decimals {
			shared.Decimals = kpi.Bound{}
		}
	}
	spec.Unit = "" // the subtitle and the panels' headings have them
	if !slices.ContainsFunc(spec.Panels, func(panel chart.Panel) bool { return panel.Unit != spec.Panels[0].Unit }) {
		spec.Unit = spec.Panels[0].Unit
	}
}

// panelOf is -1 if no panel has the unit.
func (d *drawing) panelOf(unit string) int {
	return slices.IndexFunc(d.spec.Panels, func(panel chart.Panel) bool { return panel.Unit == unit })
}

// choose makes the spec's series the first that may fit of the model's in an order.
// Several metrics take turns, so that each keeps its share of the room.
func (d *drawing) choose(m *model.Model, order []int) {
	most := chart.MaxSeries(d.spec.Style, d.spec.Width, d.spec.Height)
	if len(d.figures) > 1 {
		turns, taken := make([]int, len(m.Series)), make([]int, len(d.figures))
		for _, origin := range order {
			metric := m.Series[origin].Metric
			turns[origin] = taken[metric]
			taken[metric]++
		}
		order = slices.Clone(order)
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(turns[a], turns[b]) })
		most = max(most, len(d.figures))
	}
	d.origins = order[:min(len(order), most)]
	if d.pairsShareCells(m) {
		d.origins = panelByPanel(m, order, most)
	}
	d.spec.Series = make([]chart.Series, len(d.origins))
	for i, origin := range d.origins {
		d.spec.Series[i] = d.chartSeries(m, m.Series[origin])
	}
}

// seriesToRead is how many of the model's first series hold all that are chosen.
func (d *drawing) seriesToRead() int {
	if len(d.origins) == 0 {
		return 0
	}
	return slices.Max(d.origins) + 1
}

func (d *drawing) chartSeries(m *model.Model, series model.Series) chart.Series {
	figure := &d.figures[series.Metric]
	drawn := chart.Series{
		Key: series.Key, Name: m.Label(series), Metric: series.Metric, Panel: max(d.panelOf(figure.Measure.Unit), 0),
		Better: better(m, figure), Degrees: rules.IsTemperature(figure.Metric),
	}
	if d.spec.Style.HasCells() {
		drawn.Panel = series.Metric
	}
	if d.spec.Style == chart.Scorecard && len(m.Series) == 1 && m.Request.Grouping == facets.All {
		drawn.Name = figure.Measure.Name // which says more than "All"
	}
	if d.pairsShareCells(m) {
		drawn.Pair = pairOf(m, series)
	}
	if m.HasOneSeriesEach() {
		drawn.Key = figure.Metric.Key // tells apart metrics of one name
	}
	if series.Other {
		drawn.Pools = figure.Cut
	}
	return drawn
}

// addFixedTargets gives a series its metric's target where the others in its panel have a different one.
func (d *drawing) addFixedTargets() {
	if d.spec.Panels == nil || d.spec.Style == chart.Heatmap {
		return
	}
	for i := range d.spec.Series {
		series := &d.spec.Series[i]
		figure := &d.figures[series.Metric]
		target := figure.Measure.Target
		if target == d.spec.Panels[series.Panel].Target {
			continue
		}
		if target.Min.Valid {
			series.TargetMin = levelAt(series.Points, target.Min.Value)
		}
		if target.Max.Valid {
			series.TargetMax = levelAt(series.Points, target.Max.Value)
		}
		series.TargetName = d.ownTargetName(figure, target)
	}
}

func levelAt(points []chart.Point, value float64) []chart.Point {
	level := make([]chart.Point, len(points))
	for i, point := range points {
		level[i] = chart.Point{Time: point.Time, End: point.End, Value: value, Partial: point.Partial}
	}
	return level
}

// ownTargetName gives "Target ≥ Budget", or "Sales: target ≥ 100" among several metrics.
func (d *drawing) ownTargetName(figure *model.Figure, fixed kpi.Target) string {
	write := func(bound float64) string { return words.Number(bound, true, kpi.Target{}) }
	if unit := units.Parse(figure.Measure.Unit); unit.Carried() {
		write = unit.Exact
	}
	low, high := figure.Targets.MinMetric, figure.Targets.MaxMetric
	if fixed.Min.Valid {
		low = write(fixed.Min.Value)
	}
	if fixed.Max.Valid {
		high = write(fixed.Max.Value)
	}
	var text strings.Builder
	if len(d.figures) > 1 {
		text.WriteString(figure.Measure.Name + ": target ")
	} else {
		text.WriteString("Target ")
	}
	switch {
	case high == "":
		text.WriteString("≥ " + low)
	case low == "":
		text.WriteString("≤ " + high)
	case low == high:
		text.WriteString(low)
	default:
		text.WriteString(low + " to " + high)
	}
	return text.String()
}
