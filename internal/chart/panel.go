package chart

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// panel maps times and values into a box.
type panel struct {
	box
	span kpi.Range // the times at its left and right edges
	axis ticks.Axis
}

func (p *panel) x(t kpi.Time) float64 {
	return p.left + float64(t-p.span.From)/float64(p.span.To-p.span.From)*p.width()
}

func (p *panel) y(value float64) float64 { return p.bottom - p.axis.Share(value)*p.height() }

// yWithin stops at the panel's edges.
func (p *panel) yWithin(value float64) float64 { return min(max(p.y(value), p.top), p.bottom) }

func (p *panel) shows(value float64) bool { return value >= p.axis.Min && value <= p.axis.Max }

// clips reports whether a shape may reach beyond the value axis.
func (s *sheet) clips() bool {
	return s.spec.YMin.Valid || s.spec.YMax.Valid || s.spec.Log && s.spec.Style == Area
}

// clipper cuts shapes off a little beyond the panel's top and bottom.
func (p *panel) clipper() *draw.Canvas {
	const slack = 0.01
	return &draw.Canvas{Rectangle: vg.Rectangle{Min: pt(p.left, p.top-slack), Max: pt(p.right, p.bottom+slack)}}
}

// values asks for an axis of some length that holds low, high and the target,
// unless the spec fixes its bounds.
func (s *sheet) values(low, high, length float64) ticks.Values {
	low, high = s.withTarget(low, high)
	intervals := int(length / (38 * s.zoom))
	if intervals < 5 {
		intervals = min(int(length/(2.2*s.label)), 5)
	}
	return ticks.Values{Low: low, High: high, Min: s.spec.YMin, Max: s.spec.YMax,
		Intervals: min(intervals, 10), Log: s.spec.Log, Whole: s.data.whole, Tight: s.bare, Unit: *s.unit()}
}

// lineValues start from zero if that costs little.
func (s *sheet) lineValues(length float64) ticks.Values {
	const nearZero = 0.25
	v := s.values(s.data.low, s.data.high, length)
	if !v.Log && v.Low > 0 && v.Low < v.High*nearZero {
		v.Low = 0
	}
	if !v.Log && s.spec.Change {
		v.Low, v.High = min(v.Low, 0), max(v.High, 0)
	}
	return v
}

// barValues suit shapes that stand on zero, or on a logarithmic axis's start.
func (s *sheet) barValues(low, high, length float64) ticks.Values {
	v := s.values(low, high, length)
	if v.Log {
		v.Low = max(v.Low/2, math.SmallestNonzeroFloat64) // or the least would have no length
	} else {
		v.Low, v.High = min(v.Low, 0), max(v.High, 0)
	}
	return v
}

func tight(v ticks.Values) ticks.Values {
	v.Tight = true
	return v
}

func (s *sheet) withTarget(low, high float64) (float64, float64) {
	for _, bound := range s.targetBounds() {
		low, high = min(low, bound), max(high, bound)
	}
	return low, high
}

// targetBounds are those that the axis could show.
func (s *sheet) targetBounds() (bounds []float64) {
	for _, bound := range []kpi.Bound{s.spec.Target.Min, s.spec.Target.Max} {
		if bound.Valid && s.drawable(Point{Value: bound.Value}) {
			bounds = append(bounds, bound.Value)
		}
	}
	return bounds
}

// plotBox is the free space less the room of the time axis.
func (s *sheet) plotBox() box {
	b := s.free
	if !s.bare {
		b.top += s.label / 2
		b.bottom = max(b.bottom-s.timeAxisHeight(), b.top+1)
	}
	b.top, b.bottom = s.snap(b.top), s.snap(b.bottom)
	return b
}

// newPanel leaves room at the left of b for the axis's labels.
func (s *sheet) newPanel(b box, values ticks.Values, span kpi.Range) *panel {
	axis, widest := values.Axis(), 0.0
	for i := range axis.Ticks {
		axis.Ticks[i].Label += s.suffix()
		widest = max(widest, s.width(axis.Ticks[i].Label, s.labelType()))
	}
	b.left = s.snap(min(b.left+math.Ceil(widest)+s.gap, b.right-1))
	return &panel{box: s.aligned(b), span: span, axis: axis}
}

// drawGrid draws what lies behind the data.
func (s *sheet) drawGrid(p *panel) {
	s.drawTargetBand(p)
	above := math.Inf(1)
	for _, tick := range p.axis.Ticks {
		y := p.y(tick.Value)
		if s.bare || above-y < s.label*1.1 {
			continue
		}
		s.rule(p.left, p.right, y, s.theme.grid)
		s.write(tick.Label, s.labelType(), p.left-s.gap, y, text.XRight)
		above = y
	}
	s.drawZero(p)
}

func (s *sheet) drawZero(p *panel) {
	if p.shows(0) {
		s.rule(p.left, p.right, p.y(0), s.theme.axis)
	}
}

func (s *sheet) drawTargetBand(p *panel) {
	if target := s.spec.Target; target.Min.Valid && target.Max.Valid {
		if top, bottom := p.yWithin(target.Max.Value), p.yWithin(target.Min.Value); top < bottom {
			s.fill(box{p.left, top, p.right, bottom}, s.theme.targetBand)
		}
	}
}

// drawTargetOnFill backs the target's dashes, so that they show on any colour.
func (s *sheet) drawTargetOnFill(p *panel) {
	for _, bound := range s.targetBounds() {
		if p.shows(bound) {
			s.rule(p.left, p.right, p.y(bound), s.theme.background)
		}
	}
	s.drawTarget(p)
}

// drawTarget draws the target's bounds, in front of the data.
func (s *sheet) drawTarget(p *panel) {
	for _, bound := range s.targetBounds() {
		if y := s.crisp(p.y(bound)); p.shows(bound) {
			s.addShape(dashedShape, s.theme.target, s.hairline(), pt(p.left, y), pt(p.right, y))
		}
	}
	if s.targetInPlot {
		s.labelTarget(p)
	}
}
