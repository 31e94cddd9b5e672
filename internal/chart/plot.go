package chart

import (
	"image/color"
	"slices"
	"strings"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// Plot is what a picture shows, as a table from which another program can draw it.
type Plot struct {
	// Spec has the unit, the target and the decimals of the one panel, and only the series that are shown.
	Spec Spec

	Subtitle, Warning string
	Footer            []string // a line each

	// The rows are series, which have names, or else times.
	Names   []string
	Times   []kpi.Time // ascending; one repeats if measurements share it
	Columns []Column

	Calendar kpi.Calendar
	Stacked  bool
	Joined   bool // no empty cell is a gap in a line
}

// Role says what a column of a [Plot] holds.
type Role int

// The roles.
const (
	OwnValues Role = iota
	EarlierValues
	TargetValues
)

// Column is one line or set of bars.
type Column struct {
	Name  string
	Role  Role
	Color color.RGBA
	Cells []Cell // one for each row
}

// Cell is a value with its look.
type Cell struct {
	Value   float64 // NaN if there is none
	Partial bool
	Color   color.RGBA // of its bar or dot
}

// Palette is the colours of a theme, for what surrounds a picture.
type Palette struct {
	Background, Title, Text, Faint color.RGBA
	Grid, Axis, Warning            color.RGBA
	Series                         [mostColors]color.RGBA
}

// PaletteOf returns that of the light or the dark theme.
func PaletteOf(dark bool) Palette {
	t := themeOf(dark)
	return Palette{Background: t.background, Title: t.title, Text: t.text, Faint: t.faint,
		Grid: t.grid, Axis: t.axis, Warning: t.warningText, Series: t.series}
}

// Pale is the colour within the outline of a partial bar.
func (p Palette) Pale(c color.RGBA) color.RGBA { return (&theme{background: p.Background}).pale(c) }

// HasPlot reports whether the picture has data, in a style that [Layout.Plot] describes.
func (l *Layout) HasPlot() bool {
	return l.origin != nil && slices.Contains([]Style{Line, Points, Bars, Area, Rank}, l.origin.spec.Style)
}

// Plot reports false unless the picture has one value axis, lines, dots, bars or
// areas, and all of its measurements, in at most so many rows.
func (l *Layout) Plot(mostRows int) (Plot, bool) {
	s := l.origin
	if !l.HasPlot() || !s.fitsTable(mostRows) {
		return Plot{}, false
	}
	if s.spec.Panels != nil {
		parts := s.parts()
		if len(parts) > 1 {
			return Plot{}, false
		}
		s = s.panelSheet(parts, 0, s.free, l)
	}
	p := Plot{Spec: s.spec, Warning: s.spec.Warning, Calendar: s.spec.calendar(), Stacked: l.stacked}
	if s.spec.Style == Rank || s.spec.wholeRange() {
		s.tabulateSeries(&p)
	} else if !s.tabulateTimes(&p) || len(p.Times) > mostRows {
		return Plot{}, false
	}
	p.Subtitle = s.spec.Subtitle
	p.Footer = []string{joinWords(clean(s.spec.Remark), " · ", s.plotNotes(p)), s.spec.Footer}
	return p, true
}

// fitsTable reports whether all values are known and drawn, and a line or an area has two times to join.
func (s *sheet) fitsTable(mostRows int) bool {
	unfit := func(series Series) bool { return series.Thinned || len(series.Points) > mostRows }
	if s.data.notPositive > 0 || slices.ContainsFunc(s.spec.Series, unfit) {
		return false
	}
	return s.spec.Style == Bars || s.spec.Style == Rank || s.data.first < s.data.last
}

// plotNotes are the picture's notes, with words in place of their swatches.
func (s *sheet) plotNotes(p Plot) string {
	var notes []string
	for _, note := range s.notes() {
		if note.text == s.partialNote().text {
			note.text = joinWords(note.text, ": ", partialBuckets(p))
		}
		notes = append(notes, note.text)
	}
	missed := func(cell Cell) bool { return cell.Color == s.theme.miss }
	judged := p.Names != nil && len(p.Columns) > 1 || s.spec.Style == Bars && s.judgesBars()
	if judged && !s.spec.Change && slices.ContainsFunc(p.Columns[0].Cells, missed) {
		notes = append(notes, "Orange misses the target")
	}
	return strings.Join(notes, " · ")
}

// partialBuckets names them if they are few.
func partialBuckets(p Plot) string {
	const most = 3
	var names []string
	for row, t := range p.Times {
		isPartial := func(column Column) bool {
			return column.Role != TargetValues && column.Cells[row].Partial && kpi.Finite(column.Cells[row].Value)
		}
		if slices.ContainsFunc(p.Columns, isPartial) {
			names = append(names, strings.TrimPrefix(ticks.BucketName(t, p.Spec.Step, p.Calendar), "the "+p.Spec.Step.Words()+" "))
		}
	}
	if len(names) > most {
		return ""
	}
	return strings.Join(names, ", ")
}
