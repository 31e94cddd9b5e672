package chart

import (
	"cmp"
	"math"
	"slices"

	"kpiserver/kpi"
)

// pile is the series stacked on each other, positive and negative values apart.
type pile struct {
	// sizes has a point for each time with any value. Its value is half the
	// pile's extent, so that thinning keeps the tallest and the flattest.
	sizes     []Point
	low, high float64
}

// addWithin adds without overflow.
func addWithin(a, b float64) float64 { return min(max(a+b, -math.MaxFloat64), math.MaxFloat64) }

func (s *sheet) pile() pile {
	p := pile{low: s.data.low, high: s.data.high}
	rest := make([][]Point, len(s.spec.Series))
	for i, series := range s.spec.Series {
		rest[i] = series.Points
	}
	for {
		size, found := earliest(rest)
		if !found {
			return p
		}
		below, above, filled := 0.0, 0.0, false
		for i, points := range rest {
			for ; len(points) > 0 && points[0].Time == size.Time; points = points[1:] {
				if point := points[0]; s.drawable(point) {
					below, above = addWithin(below, min(point.Value, 0)), addWithin(above, max(point.Value, 0))
					size.Partial, filled = size.Partial || point.Partial, true
				}
			}
			rest[i] = points
		}
		if size.Value = max(above/2-below/2, math.SmallestNonzeroFloat64); filled {
			p.sizes, p.high = append(p.sizes, size), max(p.high, above)
		}
		if below < 0 {
			p.low = min(p.low, below)
		}
	}
}

// earliest returns the time and end of the first point of any series.
func earliest(series [][]Point) (first Point, found bool) {
	for _, points := range series {
		if len(points) > 0 && (!found || points[0].Time < first.Time) {
			first, found = Point{Time: points[0].Time, End: points[0].End}, true
		}
	}
	return first, found
}

// layer is one series' part of the pile at one time.
type layer struct {
	point        Point // its value is NaN if the series has none
	below, above float64
	from, to     float64
}

// layersAt stacks the series in order away from zero. below and above are how
// far the pile reaches with each layer.
func (s *sheet) layersAt(t kpi.Time) []layer {
	layers := make([]layer, len(s.spec.Series))
	below, above := 0.0, 0.0
	for i, series := range s.spec.Series {
		l := layer{point: pointAt(series.Points, t), from: above, to: above}
		switch value := l.point.Value; {
		case !s.drawable(l.point):
		case value < 0:
			l.from, below = below, addWithin(below, value)
			l.to = below
		default:
			above = addWithin(above, value)
			l.to = above
		}
		l.below, l.above = below, above
		layers[i] = l
	}
	return layers
}

// pointAt has the value NaN if there is no point at t.
func pointAt(points []Point, t kpi.Time) Point {
	if i, found := slices.BinarySearchFunc(points, t, func(p Point, t kpi.Time) int { return cmp.Compare(p.Time, t) }); found {
		return points[i]
	}
	return Point{Time: t, Value: math.NaN()}
}
