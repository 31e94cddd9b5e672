package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/chart/ticks"
)

const (
	heatLevels = 48
	mostCells  = 60_000
)

// heat maps values to colours.
type heat struct {
	axis  ticks.Axis
	stops [5]color.RGBA
	pivot float64 // the share of the axis that has the middle colour
}

// newHeat runs from pale to deep, or both ways from zero if values have both signs.
func (s *sheet) newHeat() heat {
	axis := ticks.Values{Low: s.data.low, High: s.data.high, Min: s.spec.YMin, Max: s.spec.YMax,
		Intervals: 6, Log: s.spec.Log, Whole: s.data.whole, Tight: true, Unit: *s.unit()}.Axis()
	if zero := axis.Share(0); s.data.low < 0 && s.data.high > 0 && zero > 0 && zero < 1 {
		return heat{axis, s.theme.diverging, zero}
	}
	return heat{axis, s.theme.sequential, 0.5}
}

// color is equally deep at equal distances either side of the pivot.
func (h heat) color(share float64) color.RGBA {
	share = 0.5 + (min(max(share, 0), 1)-h.pivot)/max(h.pivot, 1-h.pivot)/2
	place := math.Round(share*heatLevels) / heatLevels * float64(len(h.stops)-1)
	stop := min(int(place), len(h.stops)-2)
	return mix(h.stops[stop], h.stops[stop+1], place-float64(stop))
}

func (s *sheet) drawHeatmap() (fit int) {
	h := s.newHeat()
	b, count := s.plotBox(), len(s.spec.Series)
	if !s.bare {
		b.top = s.snap(s.free.top + 10*s.zoom + s.note*1.25 + s.gap*0.75)
	}
	if fit = s.rowsThatFit(b, s.note*1.12); fit < count && count > 1 {
		return fit
	}
	b.bottom = s.snap(min(b.bottom, b.top+float64(count)*max(180*s.zoom, b.height()/4)))
	style := s.labelType().in(s.theme.title)
	if b.height()/float64(count) < s.label*1.25 {
		style.size = s.note
	}
	p := &panel{box: s.aligned(s.drawRowNames(b, style, 0.26)), span: s.slotSpan(), axis: ticks.Axis{Max: 1}}
	if !s.bare {
		s.drawHeatKey(h, box{p.left, s.free.top, p.right, p.top})
	}
	var cells []heatCell
	for i := range s.spec.Series {
		cells = s.appendCells(cells, p, i, h)
	}
	s.drawCells(cells)
	s.drawTimeAxis(p, true)
	return count
}

// drawHeatKey draws the scale of colours from the top left of b.
func (s *sheet) drawHeatKey(h heat, b box) {
	style := typeStyle{size: s.note, color: s.theme.text}
	key := box{b.left, b.top, b.left + min(b.width(), 320*s.zoom), b.top + math.Round(8*s.zoom)}
	for i := range heatLevels {
		left := key.left + key.width()*float64(i)/heatLevels
		s.fill(box{left, key.top, left + key.width()/heatLevels, key.bottom}, h.color((float64(i)+0.5)/heatLevels))
	}
	top, reached := key.bottom+s.tickLength()/2, s.free.left
	for _, tick := range h.axis.Ticks {
		label, x := tick.Label+s.suffix(), key.left+h.axis.Share(tick.Value)*key.width()
		if half := s.width(label, style) / 2; x-half >= reached && x+half <= b.right+s.margin/2 {
			s.post(min(max(x, key.left+0.5), key.right-0.5), key.bottom, top, s.theme.axis)
			s.write(label, style, x, top+style.lineHeight()/2, text.XCenter)
			reached = x + half + s.gap
		}
	}
}

type heatCell struct {
	bar
	series int
	color  color.RGBA
}

// appendCells shows, of buckets that share a pixel column, the highest, or the
// one farthest from zero if values have both signs.
func (s *sheet) appendCells(cells []heatCell, p *panel, index int, h heat) []heatCell {
	row := p.row(index, len(s.spec.Series))
	if row.top, row.bottom = s.snap(row.top), s.snap(row.bottom); row.height() >= 6 {
		row.bottom -= s.hairline()
	}
	for column := range s.columns(p, s.spec.Series[index].Points, max(s.pixel(), p.width()*float64(len(s.spec.Series))/mostCells)) {
		low, point := lowAndHigh(column)
		if s.data.high > 0 && -low.Value > point.Value {
			point = low
		}
		left, _ := s.slot(p, column[0])
		start, right := s.slot(p, column[len(column)-1])
		if right-start >= 8 {
			right = s.snap(right) - s.hairline()
		}
		cells = append(cells, heatCell{bar{box{left, row.top, right, row.bottom}, point}, index, h.color(h.axis.Share(point.Value))})
	}
	return cells
}

// notch marks a cell as partial by cutting off a corner, or its top if it is thin.
func (s *sheet) notch(b box) {
	side := s.snap(min(b.width()*0.6, b.height()*0.6, max(b.height()*0.35, 8*s.zoom)))
	if side < 5 {
		s.fill(box{b.left, b.top, b.right, b.middle()}, s.theme.background)
		return
	}
	right, top := s.snap(b.right), s.snap(b.top)
	s.addShape(polygonShape, s.theme.background, 0, pt(right-side, top), pt(right, top), pt(right, top+side))
}

func (s *sheet) drawCells(cells []heatCell) {
	labels, style := s.cellLabels(cells)
	for i, cell := range cells {
		if s.fill(cell.box, cell.color); cell.point.Partial {
			s.notch(cell.box)
		}
		if labels != nil {
			s.write(labels[i], style.in(textOn(cell.color)), (cell.left+cell.right)/2, cell.middle(), text.XCenter)
		}
	}
	s.marks = append(s.marks, func(add func(Mark)) {
		marked := heatCell{series: -1}
		for _, cell := range cells {
			if cell.series != marked.series || cell.left >= marked.left+narrowestMark {
				add(markOf(cell.series, cell.point, cell.box))
				marked = cell
			}
		}
	})
}

// cellLabels returns the cells' values, or none unless each fits its cell.
func (s *sheet) cellLabels(cells []heatCell) ([]string, typeStyle) {
	style := typeStyle{size: s.note}
	values, room := make([]float64, len(cells)), math.Inf(1)
	for i, cell := range cells {
		if cell.height() < style.size*1.6 || cell.width() < style.size*1.6 || i > 0 && cell.series == cells[i-1].series && cell.left < cells[i-1].right-1 {
			return nil, style
		}
		values[i], room = cell.point.Value, min(room, cell.width())
	}
	// The key has any unit that is not carried, and colour tells apart what rounding does not.
	var labels []string
	if unit := s.unit(); unit.Carried() {
		labels = s.inUnit(unit.Brief, values)
	} else {
		labels = s.written(ticks.Brief, values)
	}
	if s.widest(labels, style) <= room-s.gap {
		return labels, style
	}
	return nil, style
}
