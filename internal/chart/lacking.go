package chart

import (
	"cmp"
	"math"
	"slices"

	"kpiserver/kpi"
)

// drawLacking flags the buckets in which a member is missing. It goes by the
// marks, so that it serves every style; where points crowd, the next mark stands in.
func (s *sheet) drawLacking() {
	if !s.flagsLacking() || s.bare || s.spec.Style == Rank {
		return
	}
	bySeries := make([][]Mark, len(s.spec.Series))
	for _, mark := range s.Marks() {
		bySeries[mark.Series] = append(bySeries[mark.Series], mark)
	}
	for i, marks := range bySeries {
		slices.SortStableFunc(marks, func(a, b Mark) int { return cmp.Compare(a.Point.Time, b.Point.Time) })
		radius := min(max(s.free.width()/float64(len(marks)+1)*0.4, 2.5*s.zoom), 4.5*s.zoom)
		reached := math.Inf(-1)
		for _, point := range s.spec.Series[i].Points {
			if !point.Lacking || !s.drawable(point) || len(marks) == 0 {
				continue
			}
			at, _ := slices.BinarySearchFunc(marks, point.Time, func(mark Mark, t kpi.Time) int { return cmp.Compare(mark.Point.Time, t) })
			b := marks[min(at, len(marks)-1)].Box
			x, y := float64(b.Min.X+b.Max.X)/2, float64(b.Min.Y+b.Max.Y)/2
			if s.spec.Style == Heatmap { // clear of the cell's value
				x, y = min(x, float64(b.Min.X)+2*radius), min(y, float64(b.Min.Y)+2*radius)
			}
			if x >= reached {
				s.flag(x, y, radius)
				reached = x + 3*radius
			}
		}
	}
}

// flagsLacking is false where over nine in ten points would have a flag. The footer then says it once.
func (s *sheet) flagsLacking() bool {
	return s.data.lacking && (s.data.short <= 9*s.data.full || s.headed)
}

// flag draws a diamond that shows on any colour.
func (s *sheet) flag(x, y, radius float64) {
	rim := radius + 1.5*s.zoom
	s.addShape(polygonShape, s.theme.background, 0, pt(x, y-rim), pt(x+rim, y), pt(x, y+rim), pt(x-rim, y))
	s.addShape(polygonShape, s.theme.warning, 0, pt(x, y-radius), pt(x+radius, y), pt(x, y+radius), pt(x-radius, y))
}
