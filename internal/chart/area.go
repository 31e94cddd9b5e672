package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// slice is the pile at one place along the time axis.
type slice struct {
	x       float64
	partial bool
	layers  []layer
}

func (s *sheet) drawArea() (fit int) {
	s.stacked = true
	ends, fit := s.planEnds(squareSwatch)
	pile := s.pile()
	b := s.plotBox()
	b.right -= ends.width
	low, high := s.stackRange(pile)
	p := s.newPanel(b, s.barValues(low, high, b.height()), s.lineSpan())
	s.drawGrid(p)
	var marks []Mark
	for _, run := range s.runs(pile.sizes) {
		cuts := s.sliceRun(p, run)
		s.drawAreaRun(p, cuts)
		marks = s.markSlices(marks, p, cuts)
		s.pointAtLayers(p, cuts, ends)
	}
	s.addMarks(marks)
	s.drawEarlierOutline(p)
	s.drawTargetSteps(p, 0) // only a lone series has one
	s.drawZero(p)
	s.drawTimeAxis(p, false)
	s.drawTargetOnFill(p)
	s.drawEnds(p, ends)
	return fit
}

// sliceRun returns at least two slices, so that a lone bucket has a width.
func (s *sheet) sliceRun(p *panel, run []Point) (cuts []slice) {
	for column := range s.columns(p, run, s.pixel()) {
		for _, size := range column {
			cuts = append(cuts, slice{p.x(s.timeOf(size)), size.Partial, s.layersAt(size.Time)})
		}
	}
	if s.spec.wholeRange() {
		return append([]slice{{x: p.x(run[0].Time), layers: cuts[0].layers}}, cuts...)
	}
	if len(cuts) == 1 {
		half := min(max((p.x(run[0].End)-p.x(run[0].Time))/4, s.pixel()/2), 30*s.zoom)
		cuts = append(cuts, cuts[0])
		cuts[0].x, cuts[1].x = max(cuts[0].x-half, p.left), min(cuts[1].x+half, p.right)
	}
	return cuts
}

// drawAreaRun draws paler where a stretch leads to or from a partial bucket.
func (s *sheet) drawAreaRun(p *panel, cuts []slice) {
	s.drawLayers(p, cuts, false)
	for from := 0; from < len(cuts)-1; from++ {
		to := from
		for to < len(cuts)-1 && (cuts[to].partial || cuts[to+1].partial) {
			to++
		}
		if to > from {
			s.drawLayers(p, cuts[from:to+1], true)
			from = to
		}
	}
}

// drawLayers fills each layer from zero, the outermost first, so that no seam
// of background shows between them.
func (s *sheet) drawLayers(p *panel, cuts []slice, partial bool) {
	for i := len(s.spec.Series) - 1; i >= 0; i-- {
		c := mix(s.colors[i], s.theme.background, 0.12)
		if partial {
			c = mix(s.colors[i], s.theme.background, 0.58)
		}
		if slices.ContainsFunc(cuts, func(cut slice) bool { return cut.layers[i].to > cut.layers[i].from }) {
			s.drawLayer(p, cuts, c, func(cut slice) float64 { return cut.layers[i].above })
		}
		if slices.ContainsFunc(cuts, func(cut slice) bool { return cut.layers[i].to < cut.layers[i].from }) {
			s.drawLayer(p, cuts, c, func(cut slice) float64 { return cut.layers[i].below })
		}
	}
}

func (s *sheet) drawLayer(p *panel, cuts []slice, c color.RGBA, edge func(slice) float64) {
	zero := p.yWithin(0)
	ring := append(make([]vg.Point, 0, len(cuts)+2), pt(cuts[0].x, zero))
	for _, cut := range cuts {
		ring = append(ring, pt(cut.x, p.y(edge(cut))))
	}
	ring = append(ring, pt(cuts[len(cuts)-1].x, zero))
	if s.clips() {
		s.addShape(polygonShape, c, 0, p.clipper().ClipPolygonY(ring)...)
	} else {
		s.addShape(polygonShape, c, 0, ring...)
	}
	if cuts[len(cuts)-1].x-cuts[0].x < 2*float64(len(cuts)) { // a spike would be too thin to see
		s.drawStretch(p, lineShape, pen{color: c, width: 1}, ring[1:len(ring)-1])
	}
}

func (s *sheet) markSlices(marks []Mark, p *panel, cuts []slice) []Mark {
	left := cuts[0].x
	for at, cut := range cuts {
		right := (cut.x + cuts[min(at+1, len(cuts)-1)].x) / 2
		if right-left < narrowestMark && at < len(cuts)-1 {
			continue
		}
		for i, l := range cut.layers {
			if s.drawable(l.point) {
				marks = append(marks, markOf(i, l.point, upright(p, left, right, l.from, l.to)))
			}
		}
		left = right
	}
	return marks
}

// pointAtLayers aims each label at the middle of its layer's end.
func (s *sheet) pointAtLayers(p *panel, cuts []slice, ends ends) {
	for _, cut := range cuts {
		for i, l := range cut.layers {
			if len(cut.layers) == 1 {
				ends.point(i, cut.x, p.yWithin(l.to))
			} else if s.drawable(l.point) {
				ends.point(i, cut.x, (p.yWithin(l.from)+p.yWithin(l.to))/2)
			}
		}
	}
}
