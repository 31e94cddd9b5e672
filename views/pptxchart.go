package views

import (
	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/office/pptx"
	"kpiserver/kpi"
	"kpiserver/model"
)

// A chart with more stays a picture, as slide programs draw it slowly or badly.
const (
	mostNativeRows       = 2000
	mostNativeCells      = 10_000
	mostNativeSideBySide = 300 // bars, of all series together
)

// nativeChart reports false unless one was asked for, and can show what the picture does.
func nativeChart(m *model.Model) (pptx.Chart, bool) {
	if m.Request.Charts != facets.NativeCharts || !m.Chart.CanBeEdited() {
		return pptx.Chart{}, false
	}
	plot, ok := m.Chart.Layout.Plot(mostNativeRows)
	if !ok {
		return pptx.Chart{}, false
	}
	categories, ok := categoriesOf(plot)
	if !ok {
		return pptx.Chart{}, false
	}
	native := pptx.Chart{
		Subtitle: plot.Subtitle, Warning: plot.Warning, Footer: plot.Footer, Categories: categories, Values: valueAxisOf(plot),
		Stacked: plot.Stacked, Sideways: plot.Spec.Style == chart.Rank, Overlap: overlapOf(plot), JoinGaps: plot.Joined,
	}
	bars := 0
	for _, column := range plot.Columns {
		series := nativeSeries(plot, column)
		if series.Kind == pptx.Bars {
			bars++
		}
		native.Series = append(native.Series, series)
	}
	rows := len(plot.Columns[0].Cells)
	crowded := bars > 1 && !plot.Stacked && bars*rows > mostNativeSideBySide
	return native, !crowded && rows*len(plot.Columns) <= mostNativeCells
}

func countColumns(plot chart.Plot, role chart.Role) (count int) {
	for _, column := range plot.Columns {
		if column.Role == role {
			count++
		}
	}
	return count
}

// overlapOf lets a lone series' earlier bar look out from behind, and lays a target's outline over its bar.
func overlapOf(plot chart.Plot) int {
	switch {
	case countColumns(plot, chart.OwnValues) > 1:
		return 0
	case countColumns(plot, chart.EarlierValues) > 0:
		return 60
	}
	return 100
}

func kindOf(plot chart.Plot, role chart.Role) pptx.Kind {
	switch style := plot.Spec.Style; {
	case style == chart.Rank, len(plot.Columns[0].Cells) == 1: // no line could cross these bars
		return pptx.Bars
	case role == chart.TargetValues, role == chart.EarlierValues && plot.Stacked:
		return pptx.Line
	case style == chart.Bars:
		return pptx.Bars
	case style == chart.Area:
		return pptx.Area
	case style == chart.Points:
		return pptx.Dots
	}
	return pptx.Line
}

func nativeSeries(plot chart.Plot, column chart.Column) pptx.Series {
	series := pptx.Series{Name: column.Name, Kind: kindOf(plot, column.Role), Color: column.Color}
	for _, cell := range column.Cells {
		series.Values = append(series.Values, cell.Value)
	}
	rows, lone := len(column.Cells), countColumns(plot, chart.OwnValues) == 1
	series.Width, series.Marker = strokeOf(series.Kind, rows, lone)
	switch column.Role {
	case chart.TargetValues:
		series.Width, series.Marker, series.Dashed = 1.25, 0, true
		return series
	case chart.EarlierValues:
		series.Width, series.Behind = series.Width*0.8, true
		if series.Kind == pptx.Line {
			series.Marker = 0
		}
	case chart.OwnValues:
		const mostLabelled = 13
		roomy := rows <= mostLabelled && countColumns(plot, chart.TargetValues) == 0 // a target's line would cross them
		if series.Kind == pptx.Bars && lone && (plot.Spec.Style == chart.Rank || roomy) {
			series.Labels = labelFormat(plot, series.Values)
		}
	}
	series.Points = nativePoints(plot, column, series)
	return series
}

// strokeOf gives thinner lines and smaller dots the more there are.
func strokeOf(kind pptx.Kind, rows int, lone bool) (width float64, marker int) {
	const few, many = 31, 250
	switch {
	case kind == pptx.Dots && rows > many:
		return 1, 4
	case kind == pptx.Dots:
		return 1, 7
	case rows > many:
		return 1.25, 0
	case rows <= few && lone:
		return 2.5, 6
	}
	return 2.25, 0
}

// nativePoints are those that are partial, have a colour of their own, or would not show in a line.
func nativePoints(plot chart.Plot, column chart.Column, series pptx.Series) (points []pptx.Point) {
	const dot = 6
	palette := chart.PaletteOf(plot.Spec.Dark)
	has := func(row int) bool { return row >= 0 && row < len(column.Cells) && kpi.Finite(column.Cells[row].Value) }
	for row, cell := range column.Cells {
		point := pptx.Point{Index: row, Fill: cell.Color, Outline: cell.Color, Marker: series.Marker}
		switch {
		case !has(row) || series.Kind == pptx.Area:
			continue
		case series.Kind == pptx.Bars && cell.Partial:
			point.Fill = palette.Pale(cell.Color)
		case cell.Partial:
			point.Fill, point.Marker, point.Dashed = palette.Background, max(series.Marker, dot), true
		case series.Kind == pptx.Line && has(row-1) && column.Cells[row-1].Partial:
			point.Dashed = true
		case series.Kind == pptx.Line && !plot.Joined && !has(row-1) && !has(row+1):
			point.Marker = max(series.Marker, dot/2)
		case cell.Color == column.Color:
			continue
		}
		points = append(points, point)
	}
	return points
}
