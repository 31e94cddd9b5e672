package chart

import (
	"math"
	"strings"
)

// tablePlan is the size of a table's type, and how much of the table then fits.
type tablePlan struct {
	size    float64
	widths  []float64 // of the first columns, one at least, without the space between them
	rows    int       // one at least
	cramped bool      // not even one row has room
	roomy   bool      // the rows have more than their least height
	// These are heights.
	groups, headings, row, legend float64
}

// Spaces in a table, as shares of the size of its type.
const (
	columnGap = 1.1
	groupGap  = 0.8 // in addition, before a group
	leastRow  = 1.6
	mostRow   = 3.4
)

// planTable takes the largest type in which all fits. If none does, rows go before the type gets smaller than a label's.
func (s *sheet) planTable(t Table) tablePlan {
	for size := math.Round(s.subtitle * 1.3); ; size = max(math.Floor(size*0.95*2)/2, s.note) {
		plan := s.planTableAt(t, size)
		whole := len(plan.widths) == len(t.Columns)
		if whole && (plan.rows == len(t.Rows) && plan.roomy || size <= s.label) || size == s.note {
			return plan
		}
	}
}

// headingType is never larger than the cells'.
func (s *sheet) headingType(size float64) typeStyle {
	return typeStyle{size: max(math.Round(size*0.85), s.note), color: s.theme.faint}
}

func (s *sheet) cellType(c TableCell, size float64) typeStyle {
	if c.large {
		size *= 2
	} else if c.small {
		size = s.headingType(size).size
	}
	return typeStyle{size, c.Strong, s.theme.toned(c.Tone, s.theme.title)}
}

func (s *sheet) planTableAt(t Table, size float64) tablePlan {
	plan, heading := tablePlan{size: size, widths: s.columnWidths(t, size)}, s.headingType(size)
	for i, width := range plan.widths {
		column := t.Columns[i]
		lines, _ := s.wrap(column.Heading, heading, width+0.01, 2)
		plan.headings = max(plan.headings, float64(len(lines))*heading.lineHeight()+size*0.45)
		if column.Group != (Group{}) {
			plan.groups = typeStyle{size: size}.lineHeight() + heading.lineHeight() + size*0.3
		}
	}
	legend := typeStyle{size: s.note}
	if lines, _ := s.wrap(t.Legend(), legend, s.free.width(), 2); len(lines) > 0 {
		plan.legend = float64(len(lines))*legend.lineHeight() + s.gap*0.75
	}
	extra := 0.0 // beyond a plain line
	for _, row := range t.Rows {
		for _, c := range row {
			extra = max(extra, s.cellHeight(c, size)-typeStyle{size: size}.lineHeight())
		}
	}
	room := s.free.height() - plan.groups - plan.headings - plan.legend
	plan.rows = min(max(int(room/(leastRow*size+extra)), 1), len(t.Rows))
	plan.row = min(room/float64(plan.rows), mostRow*size+extra)
	plan.roomy, plan.cramped = plan.row >= 1.9*size+extra, plan.row < 1.2*size+extra
	return plan
}

func (s *sheet) cellHeight(c TableCell, size float64) (height float64) {
	for line := &c; line != nil; line = line.below {
		height += s.linePitch(line, size)
	}
	return height
}

// linePitch sets a line apart from the caption of the one above it.
func (s *sheet) linePitch(line *TableCell, size float64) float64 {
	pitch := s.cellType(*line, size).lineHeight()
	if line.small && line.below != nil {
		pitch += size * 0.6
	}
	return pitch
}

// signWidth is the room at the right of the last column for the signs that follow its numbers.
func (s *sheet) signWidth(t Table, column int, size float64) (widest float64) {
	for _, row := range t.Rows {
		for c := &row[column]; c != nil; c = c.below {
			widest = max(widest, s.width(c.Sign, signType(c.Tone, size, s.theme)))
		}
	}
	return widest
}

func signType(tone Tone, size float64, t *theme) typeStyle {
	return typeStyle{size: size * 0.85, color: t.toned(tone, t.text)}
}

// columnWidths has those of the first columns that fit. Texts are shortened before a column is left out.
func (s *sheet) columnWidths(t Table, size float64) []float64 {
	widths, spare := make([]float64, len(t.Columns)), make([]float64, len(t.Columns))
	for i, column := range t.Columns {
		widths[i] = math.Ceil(max(s.widestCell(t, i, size), s.headingWidth(column.Heading, size)))
		if !column.Right && size == s.note {
			spare[i] = max(widths[i]-max(7*size, s.free.width()/5), 0)
		} else if !column.Right {
			spare[i] = max(widths[i]-max(20*size, s.free.width()/3), 0)
		}
	}
	for _, span := range t.groups() {
		needed := max(s.width(span.Name, typeStyle{size: size, bold: true}), s.width(span.Detail, s.headingType(size)))
		own := widths[span.First : span.First+span.Count]
		own[0] += max(math.Ceil(needed-sum(own)-columnGap*size*float64(span.Count-1)), 0)
	}
	count := len(widths)
	room := func() float64 { return s.free.width() - s.signWidth(t, count-1, size) }
	for count > 1 && t.width(widths[:count], size)-sum(spare[:count]) > room() {
		count--
	}
	widths = widths[:count]
	if excess := t.width(widths, size) - room(); excess > 0 && count == 1 {
		widths[0] = room()
	} else if excess > 0 {
		for i := range widths {
			widths[i] -= excess * spare[i] / sum(spare[:count])
		}
	} else if unwrapped := s.withWholeHeadings(t, widths, size); t.width(unwrapped, size) <= room() {
		return unwrapped
	}
	return widths
}

// withWholeHeadings widens columns so that each heading takes one line.
func (s *sheet) withWholeHeadings(t Table, widths []float64, size float64) []float64 {
	wider := make([]float64, len(widths))
	for i, width := range widths {
		wider[i] = max(width, math.Ceil(s.width(t.Columns[i].Heading, s.headingType(size))))
	}
	return wider
}

func (s *sheet) widestCell(t Table, column int, size float64) (widest float64) {
	for _, row := range t.Rows {
		for c := &row[column]; c != nil; c = c.below {
			widest = max(widest, s.width(c.Text, s.cellType(*c, size)))
		}
	}
	return widest
}

// headingWidth is the least in which a heading takes two lines. A very long one is cut.
func (s *sheet) headingWidth(heading string, size float64) float64 {
	const longest = 11
	style := s.headingType(size)
	least, parts := s.width(heading, style), strings.Fields(heading)
	for i := 1; i < len(parts); i++ {
		least = min(least, max(s.width(strings.Join(parts[:i], " "), style), s.width(strings.Join(parts[i:], " "), style)))
	}
	return min(least, longest*size)
}

// width is that of the first columns with the least space between them.
func (t Table) width(widths []float64, size float64) float64 {
	width := sum(widths)
	for i := 1; i < len(widths); i++ {
		width += t.gapBefore(i) * size
	}
	return width
}

func (t Table) gapBefore(column int) float64 {
	if t.Columns[column].Group != t.Columns[column-1].Group && t.Columns[column].Heading != "" {
		return columnGap + groupGap
	}
	return columnGap
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
