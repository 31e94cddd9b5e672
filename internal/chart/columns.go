package chart

import (
	"slices"

	"gonum.org/v1/plot/text"

	"kpiserver/kpi"
)

// wholeRange reports whether each series has one bucket, for all of the range.
func (s Spec) wholeRange() bool { return s.Bucketed && s.Step.Unit == kpi.All }

// complete returns points without their partial marks. A bucket that is the whole
// range has no neighbour to be mistaken for.
func complete(points []Point) []Point {
	points = slices.Clone(points)
	for i := range points {
		points[i].Partial = false
	}
	return points
}

// drawColumns gives each series one bar for the whole range, above its name in
// place of a time axis. Names that are too long for that go into a legend.
func (s *sheet) drawColumns() (fit int) {
	count, style := len(s.spec.Series), s.labelType().in(s.theme.title)
	room := s.newPanel(s.free, s.barValues(s.data.low, s.data.high, s.free.height()), kpi.Range{}).width()/float64(count) - s.gap
	names, lines, named := make([][]string, count), 0, !s.bare
	for i, name := range s.names() {
		var whole bool
		names[i], whole = s.wrapAtSpaces(name, style, room)
		lines, named = max(lines, len(names[i])), named && whole
	}
	if fit = count; named {
		s.drawKey(s.plotKey())
		s.free.bottom -= float64(lines)*style.lineHeight() + s.gap/2
	} else {
		fit = s.drawLegend(squareSwatch)
	}
	b := s.free
	if !s.bare {
		b.top, b.bottom = s.snap(b.top+s.label*1.25), s.snap(max(b.bottom-s.gap/4, b.top+s.label*1.25+1))
	}
	p := s.newPanel(b, s.barValues(s.data.low, s.data.high, b.height()), kpi.Range{})
	s.drawGrid(p)
	var bars []bar
	var marks []Mark
	pitch := p.width() / float64(count)
	for i, point := range s.ranked() {
		center, half := p.left+pitch*(float64(i)+0.5), min(pitch*barShare, 100*s.zoom)/2
		if named {
			s.writeLines(names[i], style, center, p.bottom+s.gap*0.75, text.XCenter)
		}
		beside := s.beside(i, point.Time)
		if s.drawable(beside[0]) {
			s.drawShadow(p, center-half, center+half, 0, beside[0])
		}
		left, right := s.inFront(center-half, center+half)
		if s.drawable(point) {
			column := bar{upright(p, left, right, 0, point.Value), point}
			s.drawBar(column, s.barColor(i, point))
			bars, marks = append(bars, column), append(marks, markOf(i, point, column.box))
		}
		for _, bound := range beside[1:] {
			s.drawTargetTick(p, left, right, bound)
		}
	}
	s.addMarks(marks)
	s.labelBars(p, bars, func(bar int) int { return marks[bar].Series })
	s.finishBars(p)
	return fit
}
