package pptx

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"kpiserver/kpi"
)

// Chart can be edited, as its numbers are in a workbook within the deck.
type Chart struct {
	Subtitle, Warning string   // above it
	Footer            []string // below it, a line each

	Categories Categories
	Values     ValueAxis
	Series     []Series // in the order of the workbook's columns

	Stacked  bool // bars and areas stand on each other
	Sideways bool // bars run to the right, the first at the top. All series must be bars
	Overlap  int  // of bars that are not stacked, in percent of their width
	JoinGaps bool // lines pass over empty cells
}

// Categories are the first column of a chart's workbook. They have names or days.
type Categories struct {
	Heading string
	Names   []string
	// Days are times as a spreadsheet counts them.
	Days   []float64
	Format string // of Days on the axis, such as "mmm yyyy"
	// Unit is the time that a bar is wide. Without one, Days may have a time of day, and the series must be lines or dots.
	Unit DateUnit
	// Step is how far labels are apart: in names, in StepUnit, or else in days. Zero leaves it to the program.
	Step     float64
	StepUnit DateUnit
}

// DateUnit is a length on an axis of dates.
type DateUnit string

// The units.
const (
	Days   DateUnit = "days"
	Months DateUnit = "months"
	Years  DateUnit = "years"
)

// ValueAxis follows the data where it has no bound or step.
type ValueAxis struct {
	Min, Max kpi.Bound
	Step     float64
	Log      bool
	Format   string // such as "#,##0.0"
	Hidden   bool
}

// Kind is a way to draw a series.
type Kind int

// The kinds, from the back to the front.
const (
	Area Kind = iota
	Bars
	Line
	Dots
)

// Series is a column of the workbook, and its look.
type Series struct {
	Name   string
	Kind   Kind
	Values []float64 // one for each category. What is not finite is an empty cell
	Color  color.RGBA
	Points []Point // that look different, by ascending index

	Width  float64 // of a line, or of a dashed bar's outline
	Marker int     // the size of its dots; 0 for none
	Dashed bool    // a bar is then an outline
	Behind bool    // it is drawn before the others of its kind
	Labels string  // the number format of labels at the ends of bars; empty for none
}

// Point is the look of one bar or dot, or of the stretch of a line that leads to it.
type Point struct {
	Index         int
	Fill, Outline color.RGBA
	Dashed        bool
	Marker        int
}

// AddChart adds a slide with a chart.
func (w *Writer) AddChart(slide Slide, chart Chart) error {
	if err := chart.check(); err != nil {
		return fmt.Errorf("the chart for the slide %q: %w", slide.Title, err)
	}
	workbook, err := workbookOf(chart)
	if err != nil {
		return err
	}
	return w.addContent(slide, func(p *page, room box) {
		part := fmt.Sprintf("ppt/charts/chart%d.xml", p.Number)
		workbookPart := fmt.Sprintf("ppt/embeddings/Microsoft_Excel_Sheet%d.xlsx", p.Number)
		w.archive.addXML(part, chartType, "chart.xml", plotOf(chart, w.theme))
		w.archive.relate(part, relation{Type: officeRelation + "package", Target: workbookPart})
		w.archive.addFile(workbookPart, sheetType+"sheet", workbook)

		subtitle := fit(chart.Subtitle, box{Width: textWidth, Height: 58}, sizes{16, 12})
		warning := fit(chart.Warning, box{Width: textWidth, Height: 36}, sizes{14, 11})
		footer := fit(strings.Join(chart.Footer, "\n"), box{Width: textWidth, Height: 72}, sizes{12, 9})
		top := p.write(shape{Name: "Subtitle", Text: subtitle, Color: "tx2"}, margin, room.Top)
		top = p.write(shape{Name: "Warning", Text: warning, Color: hex(w.theme.Warning), Bold: true}, margin, top)
		notesTop := room.bottom() - footer.height
		p.Shapes = append(p.Shapes, shape{
			Kind: chartShape, Name: "Chart", Description: oneLine(slide.Description), Place: new(contentPlace()),
			Box:      box{margin, top + gap, textWidth, notesTop - top - 2*gap},
			Relation: p.relate(relation{Type: officeRelation + "chart", Target: part}),
		})
		p.write(shape{Name: "Notes", Text: footer, Color: hex(w.theme.Faint)}, margin, notesTop)
	})
}

func (c Categories) count() int { return max(len(c.Names), len(c.Days)) }

// hasClock reports whether the axis is one of values, as only that can place a time of day.
func (c Categories) hasClock() bool { return c.Days != nil && c.Unit == "" }

func (c Chart) check() error {
	if len(c.Series) == 0 || c.Categories.count() == 0 {
		return errors.New("it has no series or no categories")
	}
	if slices.ContainsFunc(c.Categories.Days, func(day float64) bool { return !kpi.Finite(day) }) {
		return errors.New("one of its days is no number")
	}
	for _, series := range c.Series {
		switch {
		case len(series.Values) != c.Categories.count():
			return fmt.Errorf("the series %q has %d values for %d categories", series.Name, len(series.Values), c.Categories.count())
		case c.Sideways && series.Kind != Bars:
			return fmt.Errorf("the series %q is not of bars, so it cannot run sideways", series.Name)
		case c.Categories.hasClock() && series.Kind < Line:
			return fmt.Errorf("the series %q is of bars or an area, so it needs names or a unit of dates", series.Name)
		}
	}
	return nil
}
