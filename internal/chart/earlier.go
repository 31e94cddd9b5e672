package chart

import (
	"image/color"
	"slices"
)

func (s *sheet) compares() bool { return s.spec.EarlierName != "" }

// quiet is the colour of a series' earlier line or dots.
func (t *theme) quiet(c color.RGBA) color.RGBA { return mix(mix(c, t.axis, 0.3), t.background, 0.5) }

// shadow is the colour of earlier bars. It is grey, as a pale bar is a partial one.
func (s *sheet) shadow() color.RGBA {
	if s.pools { // the rest is grey too
		return mix(s.theme.rest, s.theme.background, 0.6)
	}
	return mix(s.theme.rest, s.theme.background, 0.25)
}

// earlierEntries is empty in a panel, as the picture names the earlier values once for all.
func (s *sheet) earlierEntries() []entry {
	if s.inPanel || !s.compares() {
		return nil
	}
	e := entry{text: s.spec.EarlierName, swatch: lineSwatch, color: s.theme.quiet(s.theme.axis)}
	if len(s.spec.Series) == 1 {
		e.color = s.theme.quiet(s.colors[0])
	}
	switch s.spec.Style {
	case Bars, Rank:
		e.swatch, e.color = squareSwatch, s.shadow()
	case Points:
		e.swatch = dotSwatch
	case Area:
		e.color = s.theme.text
	}
	if s.stacked && len(s.spec.Series) > 1 {
		e.text += ", in total"
	}
	if !slices.ContainsFunc(s.spec.Series, func(series Series) bool { return slices.ContainsFunc(series.Earlier, s.drawable) }) {
		e.text += " (no data)"
	}
	return []entry{e}
}

// earlier returns a sheet that draws on the same layout, with the earlier values as its series.
func (s *sheet) earlier() *sheet {
	e := *s
	e.spec.Series, e.colors = make([]Series, len(s.spec.Series)), make([]color.RGBA, len(s.colors))
	for i, series := range s.spec.Series {
		e.spec.Series[i].Points, e.colors[i] = series.Earlier, s.theme.quiet(s.colors[i])
	}
	return &e
}

func (s *sheet) drawEarlierLine(p *panel, points []Point, c color.RGBA, width float64) {
	for _, run := range s.runs(points) {
		s.drawRun(p, run, pen{color: c, width: max(width*0.8, 1)})
	}
}

// stackRange is what the axis of a stack must hold.
func (s *sheet) stackRange(own pile) (low, high float64) {
	if !s.compares() {
		return own.low, own.high
	}
	earlier := s.earlier().pile()
	return min(own.low, earlier.low), max(own.high, earlier.high)
}

// drawEarlierOutline draws over an area how far the earlier stack reached, either side of zero.
func (s *sheet) drawEarlierOutline(p *panel) {
	if !s.compares() {
		return
	}
	e := s.earlier()
	earlier := e.pile()
	above, below := slices.Clone(earlier.sizes), slices.Clone(earlier.sizes)
	for i, size := range earlier.sizes {
		outer := e.layersAt(size.Time)[len(e.spec.Series)-1]
		above[i].Value, below[i].Value = outer.above, outer.below
	}
	for _, edge := range [][]Point{above, below} {
		if slices.ContainsFunc(edge, func(point Point) bool { return point.Value != 0 }) {
			s.drawEarlierLine(p, edge, s.theme.text, 1.8*s.zoom)
		}
	}
}

// shadowShift is the share of a bar's room by which the earlier bar looks out from behind it.
const shadowShift = 0.3

// shift is that share in pixels. A thin bar cannot spare any, so only a longer earlier one shows.
func (s *sheet) shift(left, right float64) float64 {
	const thinnest = 4
	if right-left < thinnest || !s.compares() {
		return 0
	}
	return s.snap((right - left) * shadowShift)
}

// inFront narrows a bar so that the earlier one shows at its left.
func (s *sheet) inFront(left, right float64) (float64, float64) {
	return left + s.shift(left, right), right
}

// drawShadow draws an earlier bar between two values, in the room of the bar that follows.
func (s *sheet) drawShadow(p *panel, left, right, from float64, to Point) {
	right -= s.shift(left, right)
	s.drawBar(bar{upright(p, left, right, from, to.Value), to}, s.shadow())
}

func (s *sheet) drawEarlierBars(p *panel, index, place, count int) {
	for column := range s.columns(p, s.spec.Series[index].Earlier, s.pixel()) {
		left, right := s.barEdges(p, column, place, count)
		low, high := lowAndHigh(column)
		if s.drawShadow(p, left, right, 0, high); low.Value < min(high.Value, 0) {
			s.drawShadow(p, left, right, 0, low)
		}
	}
}

// drawEarlierStacks draws each earlier stack as one bar.
func (s *sheet) drawEarlierStacks(p *panel) {
	if !s.compares() {
		return
	}
	e := s.earlier()
	for column := range e.columns(p, e.pile().sizes, s.pixel()) {
		_, tallest := lowAndHigh(column)
		left, right := s.barEdges(p, column, 0, 1)
		outer := e.layersAt(tallest.Time)[len(e.spec.Series)-1]
		s.drawShadow(p, left, right, outer.below, Point{Value: outer.above, Partial: tallest.Partial})
	}
}
