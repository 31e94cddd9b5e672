package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
)

// cellShape is what a style asks of each cell of a grid, at zoom 1.
type cellShape struct {
	width, height float64 // the least that is legible
	across, down  float64 // the space between cells
	aspect        float64 // the best width for a height of 1
}

// room is how many columns and rows of the shape fit a size, one of each at least.
func (c cellShape) room(width, height, zoom float64) (columns, rows int) {
	columns = int((width/zoom + c.across) / (c.width + c.across))
	rows = int((height/zoom + c.down) / (c.height + c.down))
	return max(columns, 1), max(rows, 1)
}

// grid divides a box into equal cells, which are counted row by row.
type grid struct {
	box
	count, columns int
	across, down   float64
}

// newGrid has the columns that give count cells the best shape and leave few places empty.
// Its count is less if they do not all fit.
func (s *sheet) newGrid(b box, count int, shape cellShape) grid {
	mostColumns, mostRows := shape.room(b.width(), b.height(), s.zoom)
	g := grid{box: b, count: min(count, mostColumns*mostRows), across: shape.across * s.zoom, down: shape.down * s.zoom}
	best, bestSize := g, math.Inf(-1)
	for g.columns = 1; g.columns <= min(mostColumns, g.count); g.columns++ {
		cell, filled := g.cell(0), float64(g.count)/float64(g.columns*g.rows())
		size := min(cell.width()/shape.aspect, cell.height()) * math.Sqrt(filled)
		if g.rows() <= mostRows && size > bestSize {
			best, bestSize = g, size
		}
	}
	return best
}

func (g grid) rows() int { return (g.count + g.columns - 1) / g.columns }

func (g grid) cell(index int) box {
	width, height := (g.width()+g.across)/float64(g.columns), (g.height()+g.down)/float64(g.rows())
	left, top := g.left+width*float64(index%g.columns), g.top+height*float64(index/g.columns)
	return box{left, top, left + width - g.across, top + height - g.down}
}

func (g grid) startsRow(index int) bool  { return index%g.columns == 0 }
func (g grid) endsColumn(index int) bool { return index+g.columns >= g.count }

// cell is a sheet for some series of one metric, which draws on the layout of the whole picture.
type cell struct {
	sheet
	series []int // indexes in the picture's spec
}

// newCell gives the series the unit, target and decimals of their metric. ymin and ymax are
// in one unit, so they hold for the first metric's only.
func (s *sheet) newCell(series ...int) *cell {
	c := &cell{sheet: *s, series: series}
	c.inPanel, c.spec.Series, c.colors = true, nil, nil
	for _, i := range series {
		c.spec.Series = append(c.spec.Series, s.spec.Series[i])
		c.colors = append(c.colors, s.cellColor(i))
	}
	if s.spec.Panels != nil {
		own := s.spec.Panels[c.spec.Series[0].Panel]
		c.spec.Unit, c.spec.Target, c.spec.Decimals = own.Unit, own.Target, own.Decimals
		if !s.sharesScale(0, series[0]) {
			c.spec.YMin.Valid, c.spec.YMax.Valid = false, false
		}
	}
	c.data = summarize(c.spec)
	c.data.first, c.data.last, c.data.end, c.data.latest = s.data.first, s.data.last, s.data.end, s.data.latest
	return c
}

// sharesScale reports whether two series are on one value axis where a style has one for several.
func (s *sheet) sharesScale(a, b int) bool {
	return s.spec.Panels == nil || s.spec.Panels[s.spec.Series[a].Panel].scale == s.spec.Panels[s.spec.Series[b].Panel].scale
}

// cellColor is the same for all cells, which their headings tell apart.
func (s *sheet) cellColor(index int) color.RGBA {
	if s.spec.Series[index].Pools > 0 {
		return mix(s.theme.rest, s.theme.title, 0.3)
	}
	return s.theme.series[0]
}

// cellsByMetric has a cell for each series, with those of a metric together.
func (s *sheet) cellsByMetric() []*cell {
	cells := make([]*cell, len(s.spec.Series))
	for i := range cells {
		cells[i] = s.newCell(i)
	}
	sortByMetric(cells)
	return cells
}

func sortByMetric(cells []*cell) {
	slices.SortStableFunc(cells, func(a, b *cell) int { return cmp.Compare(a.spec.Series[0].Metric, b.spec.Series[0].Metric) })
}

// labelsByMetric writes a point of each cell. Those of one metric are read side by side, so they are rounded together.
func labelsByMetric(cells []*cell, pointOf func(*cell) Point) (labels []string) {
	for len(labels) < len(cells) {
		first := cells[len(labels)]
		var points []Point
		for _, c := range cells[len(labels):] {
			if c.spec.Series[0].Metric == first.spec.Series[0].Metric {
				points = append(points, pointOf(c))
			}
		}
		labels = append(labels, first.labelsOf(points)...)
	}
	return labels
}

// drawIn runs draw with b as the cell's free space, and makes its marks name the series of the whole picture.
func (c *cell) drawIn(b box, draw func()) {
	c.free = b
	marked := len(c.marks)
	draw()
	renumber(c.marks[marked:], c.series)
}

// unitCaption is the cell's unit, if neither the subtitle nor each number has it.
func (s *sheet) unitCaption(c *cell) string {
	if c.spec.Unit == s.spec.Unit || c.suffix() != "" {
		return ""
	}
	return clean(c.unit().Caption())
}

// drawCellHeading takes a line from the top of the free space. The aside follows the name, and is left out if it would cut that short.
func (s *sheet) drawCellHeading(name, aside string, size float64) {
	bold, faint := typeStyle{size, true, s.theme.title}, typeStyle{size: min(size, s.label), color: s.theme.faint}
	middle := s.free.top + bold.lineHeight()/2
	left := s.free.left + s.write(s.shorten(name, bold, s.free.width()), bold, s.free.left, middle, text.XLeft) + s.gap
	if s.width(aside, faint) <= s.free.right-left {
		s.write(aside, faint, left, middle+0.364*(bold.size-faint.size), text.XLeft)
	}
	s.free.top += bold.lineHeight()
}

// firstThatFits returns the last of the texts, shortened, if none fits.
func (s *sheet) firstThatFits(style typeStyle, room float64, texts ...string) string {
	for _, text := range texts {
		if s.width(text, style) <= room {
			return text
		}
	}
	return s.shorten(texts[len(texts)-1], style, room)
}
