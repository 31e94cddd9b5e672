package chart

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/kpi"
)

// drawNumberLine draws the sparkline that leads up to a number, if it has two points and room.
func (s *sheet) drawNumberLine(b box, dated bool) {
	series, dot := s.spec.Series[0], 3.5*s.zoom
	points := series.Points
	if len(points) < 2 || b.width() < 3*s.label || b.height() < s.label {
		return
	}
	if dated {
		b.bottom = s.drawEndDates(b, points[0], points[len(points)-1])
	}
	b.top, b.right = b.top+dot/2, b.right-dot
	own := summary{low: math.Inf(1), high: math.Inf(-1)}
	series.Earlier = nil // which is not drawn
	own.addSeries(series, s.spec.Log)
	span := kpi.Range{From: points[0].Time, To: points[len(points)-1].Time}
	p := &panel{box: b, span: span, axis: tight(s.values(own.low, own.high, b.height())).Axis()}
	if p.axis.Min != 0 {
		p.bottom -= b.height() * 0.12 // so that the lowest point has some shade too
	}
	s.shadeUnder(p, points, b.bottom)
	s.drawTarget(p)
	s.drawTargetSteps(p, 0)
	s.drawSeriesLine(p, 0, pen{color: s.colors[0], width: min(s.lineWidth(p, points), max(b.height()/25, 1.3))})
}

// drawEndDates names the first and last bucket at the bottom of b, and returns what it leaves.
func (s *sheet) drawEndDates(b box, first, last Point) (bottom float64) {
	style := typeStyle{size: s.note, color: s.theme.faint}
	from, to := s.periodOf(first), s.periodOf(last)
	if s.width(from, style)+s.width(to, style)+2*s.gap > b.width() {
		return b.bottom
	}
	s.write(from, style, b.left, b.bottom-style.size/2, text.XLeft)
	s.write(to, style, b.right, b.bottom-style.size/2, text.XRight)
	return b.bottom - style.lineHeight() - s.gap/2
}

// shadeUnder fills from a line to zero if the axis crosses that, and else down to the floor.
func (s *sheet) shadeUnder(p *panel, points []Point, floor float64) {
	if p.axis.Min < 0 && p.axis.Max > 0 {
		floor = p.y(0)
		defer s.drawZero(p)
	}
	for _, run := range s.runs(points) {
		outline := []vg.Point{pt(p.x(run[0].Time), floor)}
		for column := range s.columns(p, run, s.pixel()) {
			for _, point := range column {
				outline = append(outline, pt(p.x(point.Time), p.yWithin(point.Value)))
			}
		}
		outline = append(outline, pt(p.x(run[len(run)-1].Time), floor))
		s.addShape(polygonShape, mix(s.colors[0], s.theme.background, 0.89), 0, outline...)
	}
}
