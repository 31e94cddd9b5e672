package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
)

func (s *sheet) drawPoints() (fit int) {
	fit = s.drawLegend(dotSwatch)
	b := s.plotBox()
	p := s.newPanel(b, s.lineValues(b.height()), s.lineSpan())
	s.drawGrid(p)
	// Dots shrink as they crowd, so that they cover about the same area.
	radius := math.Sqrt(p.width() * p.height() / float64(s.data.count) / 60)
	radius = min(max(radius, 1.3*s.zoom), 3.6*s.zoom)
	inner := *p
	margin := 2 * radius
	if s.headed {
		margin = 0 // or times would not lie under each other
	}
	if p.width() > 8*margin {
		inner.left, inner.right = p.left+margin, p.right-margin
	}
	s.drawTimeAxis(&inner, false)
	if s.compares() {
		earlier := s.earlier()
		for i := range s.spec.Series {
			earlier.drawDots(&inner, i, radius*0.85)
		}
	}
	for i := len(s.spec.Series) - 1; i >= 0; i-- {
		s.drawTargetSteps(&inner, i)
		s.drawDots(&inner, i, radius)
		s.markPoints(&inner, i)
	}
	s.drawTarget(p)
	return fit
}

// drawDots leaves out a dot that another would all but hide.
func (s *sheet) drawDots(p *panel, index int, radius float64) {
	cell := max(radius*0.6, 0.5)
	takenAt := make([]int, int(p.height()/cell)+2) // by row: the column of its last dot, from 1
	var dots []vg.Point
	for _, point := range s.sampled(p, s.spec.Series[index].Points, radius) {
		if !s.drawable(point) || !p.shows(point.Value) {
			continue
		}
		at := s.place(p, point)
		column, row := int((float64(at.X)-p.left)/cell)+1, int((p.yWithin(point.Value)-p.top)/cell)
		switch {
		case point.Partial:
			s.dot(at, max(radius, 2.9*s.zoom), s.colors[index], true)
		case takenAt[row] != column:
			dots = append(dots, at)
		}
		takenAt[row] = column
	}
	s.addShape(dotsShape, s.colors[index], radius, dots...)
}

// sampled returns, if the picture has too many points, an even sample of these
// and the extremes of each stretch as wide as a dot's radius.
func (s *sheet) sampled(p *panel, points []Point, radius float64) (sample []Point) {
	const mostDots = 20_000
	stride := s.data.count/mostDots + 1
	if stride == 1 {
		return points
	}
	for i := len(points) - 1; i >= 0; i -= stride {
		sample = append(sample, points[i])
	}
	for column := range s.columns(p, points, radius) {
		low, high := lowAndHigh(column)
		sample = append(sample, low, high)
	}
	return sample
}
