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
	p := s.newPanel(b, s.lineValues(b.height()), s.lineSpan())
	s.drawGrid(p)
	s.drawTimeAxis(p, false)
	pen := s.penFor(p)
	for i, series := range s.spec.Series {
		s.drawEarlierLine(p, series.Earlier, s.theme.quiet(s.colors[i]), pen.width)
		s.drawTargetSteps(p, i)
	}
	for i := len(s.spec.Series) - 1; i >= 0; i-- { // the first on top
		pen.color = s.colors[i]
		s.drawSeriesLine(p, i, pen)
		if last, ok := s.lastDrawable(s.spec.Series[i].Points); ok {
			ends.point(i, p.x(s.timeOf(last)), p.yWithin(last.Value))
		}
	}
	s.drawTarget(p)
	s.drawEnds(p, ends)
	return fit
}

// penFor is the same for all lines, so that none seems to matter more.
func (s *sheet) penFor(p *panel) pen {
	const mostMarked = 6
	chosen := pen{width: 2 * max(s.zoom, 0.5), markers: len(s.spec.Series) <= mostMarked && p.height() > 80}
	if len(s.spec.Series) > mostMarked {
		chosen.width *= 0.85
	}
	for _, series := range s.spec.Series {
		if points := series.Points; len(points) > 1 {
			spacing := (p.x(points[len(points)-1].Time) - p.x(points[0].Time)) / float64(len(points))
			chosen.width, chosen.markers = min(chosen.width, s.lineWidth(p, points)), chosen.markers && spacing >= 22*s.zoom
		}
	}
	return chosen
}

// lineWidth is thinner the more a line winds, as judged by a sample of its steps.
func (s *sheet) lineWidth(p *panel, points []Point) float64 {
	const samples = 200
	travel, stride := 0.0, len(points)/samples|1
	for i := 1; i < len(points); i += stride {
		if s.drawable(points[i-1]) && s.drawable(points[i]) {
			travel += math.Abs(p.yWithin(points[i].Value)-p.yWithin(points[i-1].Value)) * float64(stride)
		}
	}
	width := 2.0
	switch winding := travel / max(p.x(points[len(points)-1].Time)-p.x(points[0].Time), p.width()/4); {
	case winding > 12:
		width = 1
	case winding > 3:
		width = 1.4
	}
	return max(width*s.zoom, 1)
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
	line := make([]vg.Point, 0, min(len(run), 4*min(columns, mostColumns)))
	if s.spec.wholeRange() {
		line = append(line, pt(p.x(run[0].Time), p.y(run[0].Value)))
	}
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
	if !s.clips() {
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
