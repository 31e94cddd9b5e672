package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/kpi"
)

func numberShape() cellShape {
	return cellShape{width: 140, height: 86, across: 28, down: 22, aspect: 1.3}
}

// upToHeadline ends each series at the bucket that a number shows: its latest that is complete, or
// else its latest. A sparkline of complete buckets loses the partial ones at its start too.
func upToHeadline(spec Spec) Spec {
	hasValue := func(p Point) bool { return kpi.Finite(p.Value) }
	isComplete := func(p Point) bool { return hasValue(p) && !p.Partial }
	for i := range spec.Series {
		series, counts := &spec.Series[i], isComplete
		if !slices.ContainsFunc(series.Points, counts) {
			counts = hasValue
		}
		from, to := max(slices.IndexFunc(series.Points, counts), 0), len(series.Points)
		for to > from && !counts(series.Points[to-1]) {
			to--
		}
		for _, points := range []*[]Point{&series.Points, &series.Earlier, &series.TargetMin, &series.TargetMax} {
			if *points != nil {
				*points = (*points)[from:to]
			}
		}
	}
	return spec
}

// drawNumbers sets all of its numbers alike, so that none seems to matter more.
func (s *sheet) drawNumbers() (fit int) {
	g := s.newGrid(s.free, len(s.spec.Series), numberShape())
	if g.count < len(s.spec.Series) {
		return g.count
	}
	cells := s.cellsByMetric()
	headlines, values := make([]headline, len(cells)), labelsByMetric(cells, (*cell).lastPoint)
	for i, c := range cells {
		headlines[i] = c.headline(values[i])
		headlines[i].unit = s.unitCaption(c)
		s.findings = append(s.findings, s.about(c, headlines[i].sentence()))
	}
	plan := s.planNumbers(g, cells, headlines)
	for i, c := range cells {
		b := g.cell(i)
		if !g.startsRow(i) {
			s.post(b.left-g.across/2, b.top, b.bottom, s.theme.grid)
		}
		if i >= g.columns {
			s.rule(b.left, b.right, b.top-g.down/2, s.theme.grid)
		}
		c.drawIn(b, func() { c.drawNumber(headlines[i], plan) })
	}
	return len(cells)
}

// about starts a finding with the name of its series, if there are several.
func (s *sheet) about(c *cell, finding string) string {
	if len(s.spec.Series) > 1 {
		return c.spec.Series[0].Name + ": " + finding
	}
	return finding
}

// drawNumber leaves out the last of its lines if they have no room.
func (c *cell) drawNumber(h headline, plan numberPlan) {
	b := c.free
	c.bare = false
	small, large := typeStyle{size: plan.small, color: c.theme.text}, typeStyle{plan.large, true, c.theme.title}
	if plan.named {
		c.drawCellHeading(c.spec.Series[0].Name, h.unit, plan.small)
		c.free.top += numberPitch(small) - small.lineHeight()
	}
	if !kpi.Finite(h.point.Value) {
		large.color = c.theme.faint
	}
	if c.free.height() < largeRoom*large.size+small.lineHeight() {
		c.free.top = c.free.middle() - large.size*0.55
	}
	value := box{b.left, c.free.top, b.left + c.width(h.value, large), c.free.top + large.size}
	c.write(h.value, large, b.left, value.top+large.size*0.52, text.XLeft)
	c.free.top += math.Floor(large.size * largeRoom)
	c.drawHeadlineLines(h, small, plan)
	if !kpi.Finite(h.point.Value) {
		return
	}
	c.addMarks([]Mark{{0, h.point, value.pixels()}})
	line := box{b.left + plan.lineIndent, value.top + large.size*0.15, b.right, b.bottom}
	switch plan.line {
	case belowTexts:
		line.top = c.free.top + plan.small*0.8
	case besideValue:
		line.bottom = value.bottom - large.size*0.05
	}
	c.drawNumberLine(line, line.height() > 5*c.label)
}

func (c *cell) drawHeadlineLines(h headline, small typeStyle, plan numberPlan) {
	nextLine := func(pitch float64) (middle float64, fits bool) {
		middle = c.free.top + small.lineHeight()/2
		c.free.top += pitch
		return middle, middle+small.size/2 <= c.free.bottom+1
	}
	pitch, left, width := numberPitch(small), c.free.left, c.free.width()
	if middle, fits := nextLine(pitch); fits {
		c.write(c.firstThatFits(small, width, h.periodWords()...), small.in(c.theme.title), left, middle, text.XLeft)
	}
	if h.against != "" {
		if middle, fits := nextLine(pitch); fits {
			c.drawChange(h, small, middle, plan)
		}
	}
	if plan.twoLines && h.compared {
		c.free.top -= pitch - small.lineHeight()
		if middle, fits := nextLine(pitch); fits {
			c.write(plan.againstOf(h), small, left, middle, text.XLeft)
		}
	}
	if h.target != "" {
		if middle, fits := nextLine(pitch); fits {
			c.drawStanding(h, small, middle)
		}
	}
}

func (c *cell) drawChange(h headline, small typeStyle, middle float64, plan numberPlan) {
	left := c.free.left
	if !h.compared {
		c.write(c.firstThatFits(small, c.free.width(), h.missingWords(), "No earlier value"), small.in(c.theme.faint), left, middle, text.XLeft)
		return
	}
	bold := typeStyle{small.size, true, c.theme.toned(h.change.tone, c.theme.text)}
	if h.change.sign != 0 {
		reach, tip := small.size*0.4, small.size*0.36*float64(h.change.sign)
		c.addShape(polygonShape, bold.color, 0, pt(left, middle+tip), pt(left+2*reach, middle+tip), pt(left+reach, middle-tip))
		left += signRoom * small.size
	}
	left += c.write(c.firstThatFits(bold, c.free.right-left, h.change.inWords(), h.change.signed()), bold, left, middle, text.XLeft)
	if !plan.twoLines {
		c.write(plan.againstOf(h), small, left+wordSpace*small.size, middle, text.XLeft)
	}
}

// drawStanding has a tick for a target that is met, and a cross for one that is not.
func (c *cell) drawStanding(h headline, small typeStyle, middle float64) {
	left, size := c.free.left, small.size
	if h.standing == "" {
		c.write(c.shorten("Target "+h.target, small, c.free.width()), small, left, middle, text.XLeft)
		return
	}
	bold := typeStyle{size, true, c.theme.toned(h.standingTone, c.theme.text)}
	at := func(x, y float64) vg.Point { return pt(left+x*size, middle+y*size) }
	if h.standingTone == Good {
		c.addShape(lineShape, bold.color, size/7, at(0.06, 0.02), at(0.3, 0.28), at(0.76, -0.28))
	} else {
		c.addShape(lineShape, bold.color, size/7, at(0.12, -0.28), at(0.68, 0.28))
		c.addShape(lineShape, bold.color, size/7, at(0.12, 0.28), at(0.68, -0.28))
	}
	left += signRoom * size
	left += c.write(c.shorten(h.standing, bold, c.free.right-left), bold, left, middle, text.XLeft) + wordSpace*size
	if aim := "(" + h.target + ")"; c.width(aim, small) <= c.free.right-left {
		c.write(aim, small, left, middle, text.XLeft)
	}
}
