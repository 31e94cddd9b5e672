package pptx

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"kpiserver/kpi"
)

// plot is a chart as its part has it: series in groups by kind, each with its cells.
type plot struct {
	Chart
	Theme              Theme
	Areas, Bars, Lines []plotted
	Clock              bool    // see [Categories.hasClock]
	First, Last        float64 // the ends of such an axis
	LabelSize          int     // of the categories, in hundredths of a point
}

// plotted is a series with its place in the chart and in the workbook.
type plotted struct {
	Series
	Index, Order int
	Column       string
	Categories   Categories
	Count        int    // of the categories
	Cells        string // the values as XML
	DayCells     string
}

// Stroked reports whether a line joins the points.
func (p plotted) Stroked() bool { return p.Kind == Line }

func plotOf(chart Chart, theme Theme) plot {
	p := plot{Chart: chart, Theme: theme, Clock: chart.Categories.hasClock(), LabelSize: 1400}
	if chart.Stacked {
		p.Overlap = 100
	}
	const roomyRows = 14
	if chart.Sideways && chart.Categories.count() > roomyRows {
		p.LabelSize = 1200
	}
	if days, step := chart.Categories.Days, chart.Categories.Step; p.Clock {
		p.First, p.Last = slices.Min(days), slices.Max(days)
		if step > 0 { // labels count from the start of the axis
			p.First = math.Floor(p.First/step+1e-6) * step
		}
	}

	all, dayCells := make([]plotted, len(chart.Series)), cachedPoints(chart.Categories.Days)
	for i, series := range chart.Series {
		all[i] = plotted{
			Series: series, Index: i, Column: columnName(i + 1), Categories: chart.Categories, Count: chart.Categories.count(),
			Cells: cachedPoints(series.Values), DayCells: dayCells,
		}
	}
	slices.SortStableFunc(all, func(a, b plotted) int { return cmp.Compare(a.depth(), b.depth()) })
	for i, series := range all {
		series.Order = i
		switch series.Kind {
		case Area:
			p.Areas = append(p.Areas, series)
		case Bars:
			p.Bars = append(p.Bars, series)
		default:
			p.Lines = append(p.Lines, series)
		}
	}
	return p
}

// depth is greater for a series that is drawn later. Dots are lines without a stroke.
func (s Series) depth() int {
	depth := 2 * int(min(s.Kind, Line))
	if !s.Behind {
		depth++
	}
	return depth
}

// cachedPoints is a chart's copy of a column. A template would be slow for thousands of them.
func cachedPoints(values []float64) string {
	var xml []byte
	for i, value := range values {
		if kpi.Finite(value) {
			xml = fmt.Appendf(xml, `<c:pt idx="%d"><c:v>%s</c:v></c:pt>`, i, number(value))
		}
	}
	return string(xml)
}
