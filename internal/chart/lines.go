package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// pen is how one series is drawn.
type pen struct {
	color   color.RGBA
	width   float64
	markers bool // a dot on every point
}

func (s *sheet) drawLines() (fit int) {
	ends, fit := s.planEnds(lineSwatch)
	b := s.plotBox()
	b.right -= ends.width
	p := s.newPanel(b, s.valueAxis(s.data.low, s.data.high, b.height(), false), s.lineSpan())
	s.drawGrid(p)
	s.drawTimeAxis(p, false)
	for i := len(s.spec.Series) - 1; i >= 0; i-- { // the first on top
		points := s.spec.Series[i].Points
		s.drawSeriesLine(p, i, s.penFor(p, points, s.colors[i]))
		if last, ok := s.lastDrawable(points); ok {
			ends.point(i, p.x(s.timeOf(last)), p.yWithin(last.Value))
		}
	}
	s.drawTarget(p)
	s.drawEnds(p, ends)
	return fit
}

// penFor draws thinner the more the line winds and the more lines there are.
func (s *sheet) penFor(p *panel, points []Point, c color.RGBA) pen {
	if len(points) == 0 {
		return pen{color: c}
	}
	length := max(p.x(points[len(points)-1].Time)-p.x(points[0].Time), 1)
	travel, previous := 0.0, math.NaN()
	for _, point := range points {
		if s.drawable(point) {
			y := p.yWithin(point.Value)
			if rise := math.Abs(y - previous); rise > 0 {
				travel += rise
			}
			previous = y
		}
	}
	width := 2.0
	switch winding := travel / length; {
	case winding > 12:
		width = 1
	case winding > 3:
		width = 1.4
	case len(s.spec.Series) > 6:
		width = 1.7
	}
	spacing := length / float64(len(points))
	return pen{color: c, width: max(width*s.zoom, 1), markers: spacing >= 22*s.zoom && len(s.spec.Series) <= 6 && !s.bare}
}

func (s *sheet) drawSeriesLine(p *panel, index int, pen pen) {
	points := s.spec.Series[index].Points
	runs := s.runs(points)
	for _, run := range runs {
		s.drawRun(p, run, pen)
	}
	if last, ok := s.lastDrawable(points); ok && p.shows(last.Value) {
		s.dot(s.place(p, last), 2.9*s.zoom, pen.color, last.Partial)
	}
	s.markPoints(p, index)
}

func (s *sheet) place(p *panel, point Point) vg.Point {
	return pt(p.x(s.timeOf(point)), p.y(point.Value))
}

// drawRun dashes the stretches that lead to and from partial buckets.
func (s *sheet) drawRun(p *panel, run []Point, pen pen) {
	columns := int((p.x(run[len(run)-1].Time)-p.x(run[0].Time))/s.pixel()) + 2
	line := make([]vg.Point, 0, min(len(run), 4*columns))
	var dotted []Point
	start, kind, afterPartial := 0, lineShape, false
	for column := range s.columns(p, run, s.pixel()) {
		for _, point := range column {
			stretch := lineShape
			if point.Partial || afterPartial {
				stretch = dashedShape
			}
			if stretch != kind && len(line) > 0 {
				s.drawStretch(p, kind, pen, line[start:])
				start = len(line) - 1
			}
			line, kind, afterPartial = append(line, s.place(p, point)), stretch, point.Partial
			if (pen.markers || point.Partial || len(run) == 1) && p.shows(point.Value) {
				dotted = append(dotted, point)
			}
		}
	}
	s.drawStretch(p, kind, pen, line[start:])
	for _, point := range dotted {
		radius := max(pen.width*1.25, 1.4*s.zoom)
		if point.Partial || pen.markers {
			radius = 2.9 * s.zoom
		}
		s.dot(s.place(p, point), radius, pen.color, point.Partial)
	}
}

func (s *sheet) drawStretch(p *panel, kind shapeKind, pen pen, line []vg.Point) {
	if len(line) < 2 {
		return
	}
	if !s.spec.YMin.Valid && !s.spec.YMax.Valid {
		s.addShape(kind, pen.color, pen.width, line...)
		return
	}
	for _, part := range p.clipper().ClipLinesY(line) {
		s.addShape(kind, pen.color, pen.width, part...)
	}
}

// markPoints marks the lowest and highest point of each stretch that is wide
// enough to point at.
func (s *sheet) markPoints(p *panel, index int) {
	s.marks = append(s.marks, func(add func(Mark)) {
		reach := 5 * max(s.zoom, 1)
		mark := func(point Point) {
			if at := s.place(p, point); p.shows(point.Value) {
				x, y := float64(at.X), float64(at.Y)
				add(Mark{index, point, box{x, y, x, y}.inset(-reach).pixels()})
			}
		}
		for column := range s.columns(p, s.spec.Series[index].Points, reach) {
			low, high := lowAndHigh(column)
			if mark(high); p.y(low.Value)-p.y(high.Value) > reach {
				mark(low)
			}
		}
	})
}

func lowAndHigh(points []Point) (low, high Point) {
	low, high = points[0], points[0]
	for _, point := range points[1:] {
		if point.Value < low.Value {
			low = point
		} else if point.Value > high.Value {
			high = point
		}
	}
	return low, high
}
