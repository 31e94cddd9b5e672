package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
)

// swatch is the small sample before an entry's text.
type swatch uint8

const (
	noSwatch swatch = iota
	squareSwatch
	dotSwatch
	lineSwatch
	dashSwatch
	hollowSwatch
	paleSwatch
	notchSwatch
	flagSwatch
	outsideSwatch
	trendSwatch
	nearLimitSwatch
	shiftSwatch
)

// entry is an item of a legend or of the footer's notes.
type entry struct {
	text   string
	swatch swatch
	color  color.RGBA
	strong bool
}

func (e entry) swatchWidth(style typeStyle) float64 {
	switch e.swatch {
	case noSwatch:
		return 0
	case lineSwatch, dashSwatch:
		return math.Round(style.size * 1.1)
	}
	return math.Round(style.size * 0.85)
}

// indent is where the text starts.
func (e entry) indent(style typeStyle) float64 {
	if e.swatch == noSwatch {
		return 0
	}
	return e.swatchWidth(style) + style.size*0.45
}

func (s *sheet) entryType(e entry, style typeStyle) typeStyle {
	if e.strong {
		return typeStyle{style.size, true, s.theme.text}
	}
	return style
}

func entryGap(style typeStyle) float64 { return style.size * 1.25 }

func (s *sheet) rowWidth(row []entry, style typeStyle) float64 {
	width := -entryGap(style)
	for _, e := range row {
		width += e.indent(style) + s.width(e.text, s.entryType(e, style)) + entryGap(style)
	}
	return width
}

// flow breaks entries into rows, and shortens one that is wider than a row.
func (s *sheet) flow(entries []entry, style typeStyle, room float64) (rows [][]entry) {
	used := math.Inf(1)
	for _, e := range entries {
		e.text = s.shorten(e.text, s.entryType(e, style), room-e.indent(style))
		width := s.rowWidth([]entry{e}, style)
		if used+width > room {
			rows, used = append(rows, nil), 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
		used += width + entryGap(style)
	}
	return rows
}

func (s *sheet) drawEntries(row []entry, style typeStyle, x, middle float64) {
	for _, e := range row {
		side := e.swatchWidth(style)
		s.drawSwatch(e, box{x, middle - side/2, x + side, middle + side/2})
		x += e.indent(style)
		x += s.write(e.text, s.entryType(e, style), x, middle, text.XLeft) + entryGap(style)
	}
}

func (s *sheet) drawSwatch(e entry, b box) {
	center := pt((b.left+b.right)/2, b.middle())
	switch e.swatch {
	case squareSwatch:
		s.fill(b, e.color)
	case dotSwatch:
		s.dot(center, b.width()*0.42, e.color, false)
	case lineSwatch:
		s.addShape(lineShape, e.color, 3*s.zoom, pt(b.left+s.zoom, b.middle()), pt(b.right-s.zoom, b.middle()))
	case dashSwatch:
		s.addShape(dashedShape, e.color, s.hairline(), pt(b.left, s.crisp(b.middle())), pt(b.right, s.crisp(b.middle())))
	case hollowSwatch:
		s.dot(center, 3*s.zoom, e.color, true)
	case paleSwatch:
		s.fillPartial(b, e.color)
	case notchSwatch:
		s.fill(b, e.color)
		s.notch(b)
	case flagSwatch:
		s.flag(float64(center.X), b.middle(), b.width()/2)
	case outsideSwatch, trendSwatch, nearLimitSwatch, shiftSwatch:
		s.drawSignal(e.swatch, center, b.width()/2)
	}
}

// drawLegend names the series, if there are several, and what they are held against
// above the plot. It returns how many series it has room for.
func (s *sheet) drawLegend(kind swatch) (fit int) {
	var entries []entry
	for i := 0; len(s.spec.Series) > 1 && i < len(s.spec.Series); i++ {
		entries = append(entries, entry{text: s.spec.Series[i].Name, swatch: kind, color: s.colors[i]})
	}
	if s.drawKey(append(entries, s.plotKey()...)) {
		return len(s.spec.Series)
	}
	return len(s.spec.Series) - 1
}

// drawKey puts entries above the plot, and reports whether they fit.
func (s *sheet) drawKey(entries []entry) bool {
	if s.bare || len(entries) == 0 {
		return true
	}
	style := s.labelType()
	pitch := style.lineHeight() + s.gap/3
	for columns := 1.0; columns <= 3; columns++ {
		room := (s.free.width() - (columns-1)*entryGap(style) - 1) / columns
		shortened := slices.Clone(entries)
		for i, e := range shortened {
			shortened[i].text = s.shorten(e.text, style, room-e.indent(style))
		}
		if rows := s.flow(shortened, style, s.free.width()); len(rows) == 1 || pitch*float64(len(rows)) <= 0.33*s.free.height() {
			s.free.top -= s.gap / 4
			for _, row := range rows {
				s.drawEntries(row, style, s.free.left, s.free.top+style.lineHeight()/2)
				s.free.top += pitch
			}
			s.free.top += s.gap * 0.75
			return true
		}
	}
	return false
}

// keyEntries names all that the series are held against.
func (s *sheet) keyEntries() []entry { return append(s.varyingEntries(), s.targetEntries()...) }

// plotKey is keyEntries for one plot. It leaves the target to drawTarget, unless the plot is too low for a label.
func (s *sheet) plotKey() []entry {
	s.targetInPlot = !s.bare && !s.spec.Target.IsZero() && s.free.height() > 7*s.label
	if s.targetInPlot {
		return s.varyingEntries()
	}
	return s.keyEntries()
}

// varyingEntries are those of keyEntries that have no one line in a plot.
func (s *sheet) varyingEntries() []entry {
	return slices.Concat(s.earlierEntries(), s.ownTargetEntries(), s.missEntries())
}

func (s *sheet) targetEntries() []entry {
	if s.spec.Target.IsZero() {
		return nil
	}
	return []entry{{text: "Target " + s.targetWords(), swatch: dashSwatch, color: s.theme.target}}
}

func (s *sheet) targetWords() string {
	switch low, high := s.spec.Target.Min, s.spec.Target.Max; {
	case !high.Valid:
		return "≥ " + s.exact(low.Value) + s.suffix()
	case !low.Valid:
		return "≤ " + s.exact(high.Value) + s.suffix()
	case low == high:
		return s.exact(low.Value) + s.suffix()
	default:
		return s.exact(low.Value) + " to " + s.exact(high.Value) + s.suffix()
	}
}
