package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// plots is a grid of small charts. Each has a heading, and the lowest of a column has the time axis.
type plots struct {
	grid
	whole       *sheet
	ticksWidth  float64 // within each cell, at its left
	sharedTicks bool    // only the first of a row has labels, which lie outside the grid
	labelsWidth float64 // within each cell, at its right
}

func (s *sheet) newPlots(count int, shape cellShape) *plots {
	s.small = count > 1
	b := s.free
	if !s.bare {
		b.bottom -= s.timeAxisHeight()
	}
	b.right -= 3 * s.zoom // for the last dot
	g := s.newGrid(b, count, shape)
	g.down += min(max(g.cell(0).height()-shape.height*s.zoom, 0)/6, s.gap) // where there is room to spare
	return &plots{grid: g, whole: s}
}

// headed is false for a lone series, which the titles name.
func (g *plots) headed(c *cell) bool {
	return !c.bare && (g.count > 1 || c.spec.Series[0].isPair() && len(c.series) > 1)
}

// height is that of each plot.
func (g *plots) height(c *cell) float64 {
	height := g.cell(0).height()
	if !c.bare {
		height -= c.label * 0.7
	}
	if g.headed(c) {
		height -= c.labelType().lineHeight()
	}
	return max(height, 1)
}

// makeRoomForTicks lines all plots up, whatever their labels.
func (g *plots) makeRoomForTicks(axes []ticks.Axis, shared bool) {
	s, widest := g.whole, 0.0
	for _, axis := range axes {
		for _, tick := range axis.Ticks {
			widest = max(widest, s.width(tick.Label, s.labelType()))
		}
	}
	if shared {
		g.left, g.sharedTicks = g.left+math.Ceil(widest)+s.gap, true
	} else {
		g.ticksWidth = math.Ceil(widest) + s.gap
	}
}

// begin draws a cell's heading and axes, and returns its plot.
func (g *plots) begin(c *cell, index int, axis ticks.Axis, aside string) *panel {
	p := g.panel(c, index, axis, aside)
	c.drawGrid(p)
	g.drawTimeAxis(c, p)
	return p
}

// panel draws a cell's heading only.
func (g *plots) panel(c *cell, index int, axis ticks.Axis, aside string) *panel {
	b := c.free
	b.left = c.snap(min(b.left+g.ticksWidth, b.right-1))
	b.right = max(b.right-g.labelsWidth, b.left+1)
	b.top, b.bottom = c.snap(b.bottom-g.height(c)), c.snap(b.bottom)
	if g.headed(c) {
		c.drawCellHeading(c.heading(), joinWords(g.whole.unitCaption(c), " · ", aside), c.label)
	}
	if g.sharedTicks && !g.startsRow(index) {
		axis.Ticks = slices.Clone(axis.Ticks)
		for i := range axis.Ticks {
			axis.Ticks[i].Label = ""
		}
	}
	c.small, c.axisBelow = g.whole.small, !g.endsColumn(index)
	if g.columns > 1 {
		c.timeRoom = box{left: c.free.left - g.across*0.2, right: min(c.free.right+g.across*0.2, c.picture().right)}
	}
	return &panel{box: b, span: c.lineSpan(), axis: axis}
}

func (g *plots) drawTimeAxis(c *cell, p *panel) {
	c.drawTimeAxis(p, false)
	if faint := c.labelType().in(c.theme.faint); c.data.count == 0 && c.width("No data", faint) < p.width() {
		c.write("No data", faint, (p.left+p.right)/2, p.middle(), text.XCenter)
	}
}

// finish tells the layout where time runs. Across several columns it does not.
func (g *plots) finish() {
	if g.columns > 1 {
		g.whole.plotArea, g.whole.span = box{}, kpi.Range{}
	} else if g.count > 1 {
		g.whole.plotArea.top = g.top
	}
}

func (c *cell) heading() string {
	if first := c.spec.Series[0]; first.isPair() {
		return clean(first.Pair.PanelName)
	}
	return c.spec.Series[0].Name
}
