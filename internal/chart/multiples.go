package chart

import (
	"cmp"
	"math"
	"slices"

	"kpiserver/internal/chart/ticks"
)

// MostLines is how many series a panel of the style Panels can tell apart.
const MostLines = 8

func multipleShape() cellShape {
	return cellShape{width: 122, height: 62, across: 18, down: 10, aspect: 1.6}
}

// drawMultiples draws the style Panels: a small chart for each series, or for each group of them.
func (s *sheet) drawMultiples() (fit int) {
	cells := s.groupCells()
	if !s.drawKey(s.multiplesKey(cells)) && len(s.spec.Series) > 1 {
		return len(s.spec.Series) - 1
	}
	plots := s.newPlots(len(cells), multipleShape())
	if plots.count < len(cells) {
		return cells[plots.count].series[0]
	}
	sortByMetric(cells)
	axes := s.sharedAxes(cells, plots.height(cells[0]))
	plots.makeRoomForTicks(axes, s.oneScale())
	stroke := pen{width: 1.8 * s.zoom}
	for i, c := range cells {
		for _, series := range c.spec.Series {
			if len(series.Points) > 1 {
				stroke.width = min(stroke.width, c.lineWidth(&panel{plots.cell(i), c.lineSpan(), axes[i]}, series.Points))
			}
		}
	}
	for i, c := range cells {
		c.drawIn(plots.cell(i), func() {
			p := plots.begin(c, i, axes[i], s.targetAside(c))
			c.drawSmallLines(p, stroke)
		})
	}
	plots.finish()
	return len(s.spec.Series)
}

// groupCells has a cell for each run of series of one metric and group. A line has one colour in all of them.
func (s *sheet) groupCells() (cells []*cell) {
	all, lines := s.spec.Series, s.lineSeries()
	colors := s.theme.seriesColors(lines)
	for start := 0; start < len(all); {
		members := []int{start}
		for next := start + 1; next < len(all) && all[start].sharesPanel(all[next]); next++ {
			members = append(members, next)
		}
		c := s.newCell(members...)
		c.spec.Style = Line
		for i, series := range c.spec.Series {
			if at := slices.IndexFunc(lines, func(line Series) bool { return line.Key == series.Pair.LineKey }); at >= 0 && series.isPair() {
				c.colors[i] = colors[at]
			}
		}
		cells, start = append(cells, c), start+len(members)
	}
	return cells
}

func (s Series) isPair() bool { return s.Pair != Pair{} }

func (s Series) sharesPanel(other Series) bool {
	return s.isPair() && other.isPair() && s.Metric == other.Metric && s.Pair.PanelKey == other.Pair.PanelKey
}

// lineSeries has a key and a name for each of the lines that the panels repeat.
func (s *sheet) lineSeries() (lines []Series) {
	for _, series := range s.spec.Series {
		pair := series.Pair
		if series.isPair() && !slices.ContainsFunc(lines, func(line Series) bool { return line.Key == pair.LineKey }) {
			lines = append(lines, Series{Key: pair.LineKey, Name: cmp.Or(clean(pair.LineName), clean(pair.LineKey))})
		}
	}
	return lines
}

func (s *sheet) multiplesKey(cells []*cell) (entries []entry) {
	lines := s.lineSeries()
	for i, c := range s.theme.seriesColors(lines) {
		entries = append(entries, entry{text: lines[i].Name, swatch: lineSwatch, color: c})
	}
	for _, earlier := range s.earlierEntries() {
		if lines == nil {
			earlier.color = s.theme.quiet(cells[0].colors[0])
		}
		entries = append(entries, earlier)
	}
	entries = slices.Concat(entries, s.ownTargetEntries(), s.targetEntries())
	if !s.oneScale() {
		entries = append(entries, entry{text: "Scales differ between metrics"})
	}
	return entries
}

// targetAside names a cell's target if the picture has no one target for its key.
func (s *sheet) targetAside(c *cell) string {
	if c.spec.Target == s.spec.Target || c.spec.Target.IsZero() {
		return ""
	}
	return "target " + c.targetWords()
}

func (s *sheet) oneScale() bool {
	for i := range s.spec.Series {
		if !s.sharesScale(0, i) {
			return false
		}
	}
	return true
}

// sharedAxes gives each cell an axis that holds the data and targets of all that share its scale.
func (s *sheet) sharedAxes(cells []*cell, length float64) []ticks.Axis {
	axes := make([]ticks.Axis, len(cells))
	for i, c := range cells {
		shares := func(other *cell) bool { return s.sharesScale(c.series[0], other.series[0]) }
		if first := slices.IndexFunc(cells, shares); first < i {
			axes[i] = axes[first]
			continue
		}
		all := c.sheet
		for _, other := range cells {
			if shares(other) {
				all.data.low, all.data.high = other.withTarget(min(all.data.low, other.data.low), max(all.data.high, other.data.high))
				all.data.whole = all.data.whole && other.data.whole
			}
		}
		axes[i] = all.smallAxis(all.lineValues(length))
	}
	return axes
}

// smallAxis gives the ticks their suffix. Without data there are none.
func (s *sheet) smallAxis(values ticks.Values) ticks.Axis {
	if s.data.low > s.data.high {
		return ticks.Axis{Min: 1, Max: 2}
	}
	axis := values.Axis()
	for i := range axis.Ticks {
		axis.Ticks[i].Label += s.suffix()
	}
	return axis
}

func (s *sheet) drawSmallLines(p *panel, stroke pen) {
	for i, series := range s.spec.Series {
		s.drawEarlierLine(p, series.Earlier, s.theme.quiet(s.colors[i]), stroke.width)
		s.drawTargetSteps(p, i)
	}
	for i := range slices.Backward(s.spec.Series) { // the first on top
		stroke.color = s.colors[i]
		s.drawSeriesLine(p, i, stroke)
	}
	s.drawTarget(p)
}

// withScales numbers the value axes of a spec's metrics. Those of one unit share theirs. With no unit they
// may be anything, so they share one only if it would not flatten any of them.
func withScales(spec Spec) Spec {
	const flattening = 10
	sizes := make([]float64, len(spec.Panels))
	for _, series := range spec.Series {
		if data := summarize(Spec{Series: []Series{series}}); data.count > 0 && spec.Panels != nil {
			sizes[series.Panel] = max(sizes[series.Panel], math.Abs(data.low), math.Abs(data.high))
		}
	}
	least, most := math.Inf(1), 0.0
	for i, panel := range spec.Panels {
		if panel.Unit == "" && sizes[i] > 0 {
			least, most = min(least, sizes[i]), max(most, sizes[i])
		}
	}
	spec.Panels = slices.Clone(spec.Panels)
	for i, panel := range spec.Panels {
		spec.Panels[i].scale = i
		if panel.Unit != "" || most <= flattening*least {
			spec.Panels[i].scale = slices.IndexFunc(spec.Panels, func(other Panel) bool { return other.Unit == panel.Unit })
		}
	}
	return spec
}
