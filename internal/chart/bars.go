package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"

	"kpiserver/kpi"
)

const (
	narrowestMark = 3   // pixels that can be pointed at
	barShare      = 0.8 // of a bucket's width
)

// drawBars sets several series side by side while their bars stay readable.
// Beyond that it stacks them if they add up, and else gives each a row.
func (s *sheet) drawBars() (fit int) {
	const mostSideBySide = 4
	if s.spec.wholeRange() {
		return s.drawColumns()
	}
	count, span := len(s.spec.Series), s.slotSpan()
	guess := &panel{box: s.free, span: span}
	slot := guess.x(span.From+s.slotLength(span)) - guess.left
	barWidth := slot * barShare / float64(count) / s.zoom
	readable := barWidth >= 4 && (count <= mostSideBySide || barWidth >= 8)
	few := count <= mostSideBySide || s.data.first == s.data.last
	stackable := s.spec.Additive && s.spec.Bucketed && !s.spec.Log && s.spec.Target.IsZero() && !s.hasOwnTargets() // a target is for each series
	switch {
	case count > 1 && stackable && (!readable || !few):
		return s.drawStackedBars()
	case count > 1 && !readable && (barWidth < 3 || s.barRowsThatFit(s.plotBox().height()-s.label) >= count):
		return s.drawBarRows()
	}
	fit = s.drawLegend(squareSwatch)
	b := s.plotBox()
	labelled := count == 1 && !s.bare && slot > 2*s.label
	if labelled {
		b.top += s.label * 0.75
	}
	values := s.barValues(s.data.low, s.data.high, b.height())
	if labelled && s.spec.Change && values.Low < 0 { // room for the label of the deepest fall
		values.Low = addWithin(values.Low, (values.Low/2-values.High/2)*min(3*s.label/b.height(), 1))
	}
	p := s.newPanel(b, values, span)
	s.drawGrid(p)
	for i := range s.spec.Series {
		if bars := s.drawSeriesBars(p, i, i, count); labelled {
			s.labelBars(p, bars, func(int) int { return i })
		}
	}
	s.finishBars(p)
	s.drawTimeAxis(p, true)
	return fit
}

func (s *sheet) finishBars(p *panel) {
	s.drawZero(p)
	s.drawTargetOnFill(p)
}

// slotLength is the usual time that a bar stands for.
func (s *sheet) slotLength(span kpi.Range) kpi.Time {
	if length := s.step().Length(); length > 0 {
		return length
	}
	most := 1
	for _, series := range s.spec.Series {
		most = max(most, len(series.Points))
	}
	if !s.spec.Bucketed {
		most *= 2 // as they may come at any time
	}
	return span.Length() / kpi.Time(most)
}

// slot returns the edges of the time that a point stands for.
func (s *sheet) slot(p *panel, point Point) (left, right float64) {
	end := point.End
	if step := s.step(); !s.spec.Bucketed && !step.IsZero() {
		end = s.spec.calendar().Add(point.Time, 1, step)
	} else if !s.spec.Bucketed || end <= point.Time {
		end = point.Time + s.slotLength(p.span)
	}
	return p.x(point.Time), min(p.x(end), p.right)
}

// barEdges places bar number place of count in the slots of a pixel column's
// points. Bars are whole pixels wide, and touch if gaps could not be even.
func (s *sheet) barEdges(p *panel, column []Point, place, count int) (left, right float64) {
	left, _ = s.slot(p, column[0])
	_, right = s.slot(p, column[len(column)-1])
	if right-left < 3*s.pixel() || s.slotLength(p.span) < s.spec.column() && s.spec.Bucketed {
		return left, right
	}
	usual := min(p.x(p.span.From+s.slotLength(p.span))-p.left, (right-left)*1.1)
	width := min(usual*barShare, usual-s.pixel()) / float64(count)
	width = max(math.Floor(min(width, 80*s.zoom)/s.pixel()), 1) * s.pixel()
	left = s.snap((left+right-width*float64(count))/2) + width*float64(place)
	if count > 1 && width >= 8 {
		return left, left + width - s.hairline()
	}
	return left, left + width
}

// upright is the box between two values.
func upright(p *panel, left, right, from, to float64) box {
	a, b := p.yWithin(from), p.yWithin(to)
	return box{left, min(a, b), right, max(a, b)}
}

// markOf widens a box that is too small to point at.
func markOf(series int, point Point, b box) Mark {
	dx, dy := max(narrowestMark-b.width(), 0)/2, max(2*narrowestMark-b.height(), 0)/2
	return Mark{series, point, box{b.left - dx, b.top - dy, b.right + dx, b.bottom + dy}.pixels()}
}

type bar struct {
	box
	point Point
}

func (s *sheet) drawBar(b bar, c color.RGBA) {
	switch {
	case b.height() == 0:
	case b.point.Partial:
		s.fillPartial(b.box, c)
	default:
		s.fill(b.box, c)
	}
}

// drawSeriesBars draws the longest bar each way in each pixel column.
func (s *sheet) drawSeriesBars(p *panel, index, place, count int) (bars []bar) {
	s.drawEarlierBars(p, index, place, count)
	for column := range s.columns(p, s.spec.Series[index].Points, s.pixel()) {
		low, high := lowAndHigh(column)
		for i, point := range [...]Point{low, high} {
			if (point.Value < 0) == (i == 0) {
				left, right := s.inFront(s.barEdges(p, column, place, count))
				bars = append(bars, bar{upright(p, left, right, 0, point.Value), point})
				s.drawBar(bars[len(bars)-1], s.barColor(index, point))
			}
		}
	}
	s.drawTargetTicks(p, index, place, count)
	s.marks = append(s.marks, func(add func(Mark)) {
		for i := 0; i < len(bars); {
			longest, start := bars[i], bars[i].left
			for ; i < len(bars) && bars[i].left < start+narrowestMark; i++ {
				if bars[i].height() > longest.height() {
					longest = bars[i]
				}
			}
			add(markOf(index, longest.point, longest.box))
		}
	})
	return bars
}

// labelBars writes each bar's value at its end, if all of them fit.
func (s *sheet) labelBars(p *panel, bars []bar, seriesOf func(bar int) int) {
	values := make([]float64, len(bars))
	for i, b := range bars {
		values[i] = b.point.Value
	}
	labels, style := s.valueLabels(values...), typeStyle{size: s.note, color: s.theme.text}
	if !labelsFit(p, bars, s.widest(labels, style)+s.gap/2) {
		style.size *= 0.9
	}
	if !labelsFit(p, bars, s.widest(labels, style)+s.gap/2) {
		return
	}
	for i, b := range bars {
		middle := b.top - style.size*0.75
		if below := b.bottom + style.size*0.85; b.point.Value < 0 && below+style.size/2 < p.bottom {
			middle = below
		}
		bounds, beside := s.targetBounds(), s.beside(seriesOf(i), b.point.Time)
		for _, own := range beside[1:] {
			if s.drawable(own) {
				bounds = append(bounds, own.Value)
			}
		}
		for _, bound := range bounds {
			if y := p.y(bound); math.Abs(y-middle) < style.size*0.7 && y > p.top {
				middle = y - style.size*0.75 // clear of the target's line
			}
		}
		if width := s.write(labels[i], style, (b.left+b.right)/2, middle, text.XCenter); width > 0 && len(bounds) < 2 && !s.compares() && b.point.Value >= 0 {
			s.fill(s.labels[len(s.labels)-1].box(), s.theme.background) // hide the grid there
		}
	}
}

func (s *sheet) drawStackedBars() (fit int) {
	s.stacked = true
	fit = s.drawLegend(squareSwatch)
	pile, b := s.pile(), s.plotBox()
	low, high := s.stackRange(pile)
	p := s.newPanel(b, s.barValues(low, high, b.height()), s.slotSpan())
	s.drawGrid(p)
	s.drawEarlierStacks(p)
	var marks []Mark
	marked := math.Inf(-1)
	for column := range s.columns(p, pile.sizes, s.pixel()) {
		_, tallest := lowAndHigh(column)
		left, right := s.inFront(s.barEdges(p, column, 0, 1))
		mark := left >= marked+narrowestMark
		for i, l := range s.layersAt(tallest.Time) {
			part := bar{upright(p, left, right, l.from, l.to), l.point}
			if s.snap(part.top) != s.snap(part.bottom) {
				s.drawBar(part, s.colors[i])
			}
			if mark && s.drawable(l.point) {
				marks, marked = append(marks, markOf(i, l.point, part.box)), left
			}
		}
	}
	s.addMarks(marks)
	s.finishBars(p)
	s.drawTimeAxis(p, true)
	return fit
}

func (s *sheet) barRowsThatFit(height float64) int {
	return s.rowsThatFit(box{bottom: height}, s.labelType().lineHeight()+s.gap*0.75+2*s.label)
}

// drawBarRows gives each series a panel under its name, all on the same scale.
func (s *sheet) drawBarRows() (fit int) {
	s.drawKey(s.keyEntries())
	b, count := s.plotBox(), len(s.spec.Series)
	heading := 0.0
	if !s.bare {
		above := s.gap*0.75 + max(b.height()/float64(count)-60*s.zoom, 0)/8
		heading, b.top = s.labelType().lineHeight()+above, b.top-s.label/2-above
	}
	if fit = s.barRowsThatFit(b.height()); fit < count {
		return fit
	}
	values := tight(s.barValues(s.data.low, s.data.high, b.height()/float64(count)-heading))
	var p *panel
	for i, series := range s.spec.Series {
		row := b.row(i, count)
		row.top, row.bottom = s.snap(row.top+heading), s.snap(row.bottom)
		p = s.newPanel(row, values, s.slotSpan())
		style := s.valueType(s.colors[i])
		s.write(s.shorten(series.Name, style, p.width()), style, p.left, p.top-s.label*0.8, text.XLeft)
		s.drawGrid(p)
		s.drawSeriesBars(p, i, 0, 1)
		s.finishBars(p)
	}
	s.drawTimeAxis(p, true)
	s.plotArea.top = b.top + heading
	return count
}

// labelsFit reports whether each bar has so much room for a label above it.
func labelsFit(p *panel, bars []bar, room float64) bool {
	for i, b := range bars {
		if center := (b.left + b.right) / 2; i > 0 && b.left-bars[i-1].left < room || center-room/2 < p.left || center+room/2 > p.right {
			return false
		}
	}
	return true
}
