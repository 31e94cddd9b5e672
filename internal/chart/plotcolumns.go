package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"kpiserver/kpi"
)

// tabulateSeries gives each series a row, as in a ranking.
func (s *sheet) tabulateSeries(p *Plot) {
	p.Names = s.names()
	own := Column{Name: cmp.Or(s.spec.MetricName, s.spec.Title, "Value"), Color: s.theme.series[0]}
	earlier := Column{Name: s.spec.EarlierName, Role: EarlierValues, Color: s.shadow()}
	var bounds [2][]Cell

	points := s.ranked()
	pale := s.anyComplete(points)
	for i, point := range points {
		c := s.barColor(i, point)
		if s.spec.Style == Rank || len(s.keyEntries()) > 0 { // a legend has one colour for all these bars
			c = s.rankColor(i, point)
		}
		beside := s.beside(i, point.Time)
		own.Cells = append(own.Cells, Cell{Value: point.Value, Partial: point.Partial && pale, Color: c})
		earlier.Cells = append(earlier.Cells, Cell{Value: beside[0].Value, Partial: beside[0].Partial, Color: earlier.Color})
		for side, bound := range beside[1:] {
			bounds[side] = append(bounds[side], Cell{Value: bound.Value, Color: s.theme.target})
		}
	}
	targetName := "Target"
	if entries := s.ownTargetEntries(); len(entries) == 1 {
		targetName = entries[0].text
	}

	p.Columns = []Column{own}
	if s.compares() {
		p.Columns = append(p.Columns, earlier)
	}
	p.Columns = slices.Concat(p.Columns, targetColumns(targetName, s.theme.target, bounds), s.fixedTargetColumns(len(points)))
}

func columnAt(times []kpi.Time, points []Point, name string, role Role, c color.RGBA) Column {
	column := Column{Name: name, Role: role, Color: c, Cells: make([]Cell, len(times))}
	for row, t := range times {
		column.Cells[row] = Cell{Value: math.NaN(), Color: c}
		for len(points) > 0 && points[0].Time < t {
			points = points[1:]
		}
		if len(points) > 0 && points[0].Time == t {
			column.Cells[row].Value, column.Cells[row].Partial = points[0].Value, points[0].Partial
			points = points[1:]
		}
	}
	return column
}

// earlierColumns has one for each series, or one for the total of a stack.
func (s *sheet) earlierColumns(times []kpi.Time) (columns []Column) {
	if !s.compares() {
		return nil
	}
	several := len(s.spec.Series) > 1
	for i, series := range s.spec.Series {
		name, c := s.spec.EarlierName, s.theme.quiet(s.colors[i])
		switch {
		case several:
			name = series.Name + " (" + strings.ToLower(name) + ")"
		case s.spec.Style == Bars:
			c = s.shadow()
		}
		columns = append(columns, columnAt(times, series.Earlier, name, EarlierValues, c))
	}
	if !s.stacked {
		return columns
	}
	total := columnAt(times, nil, s.spec.EarlierName, EarlierValues, s.theme.text)
	if several {
		total.Name += ", in total"
	}
	for _, column := range columns {
		for row, cell := range column.Cells {
			total.Cells[row].add(cell)
		}
	}
	return []Column{total}
}

func (c *Cell) add(other Cell) {
	switch {
	case math.IsNaN(other.Value):
		return
	case math.IsNaN(c.Value):
		c.Value = other.Value
	default:
		c.Value = addWithin(c.Value, other.Value)
	}
	c.Partial = c.Partial || other.Partial
}

func (s *sheet) ownTargetColumns(times []kpi.Time) (columns []Column) {
	for i, series := range s.spec.Series {
		name, c := clean(series.TargetName), s.theme.target
		if len(s.spec.Series) > 1 {
			c = s.colors[i]
			if !strings.HasPrefix(name, series.Name) {
				name = series.Name + ": " + name
			}
		}
		var bounds [2][]Cell
		for side, points := range series.bounds() {
			bounds[side] = columnAt(times, points, name, TargetValues, c).Cells
		}
		columns = append(columns, targetColumns(name, c, bounds)...)
	}
	return columns
}

func (s *sheet) fixedTargetColumns(rows int) []Column {
	if s.spec.Target.IsZero() {
		return nil
	}
	var bounds [2][]Cell
	for side, bound := range []kpi.Bound{s.spec.Target.Min, s.spec.Target.Max} {
		bounds[side] = slices.Repeat([]Cell{{Value: bound.Or(math.NaN()), Color: s.theme.target}}, rows)
	}
	return targetColumns("Target "+s.targetWords(), s.theme.target, bounds)
}

// targetColumns has one for each bound that has a value.
func targetColumns(name string, c color.RGBA, bounds [2][]Cell) (columns []Column) {
	for _, cells := range bounds {
		if slices.ContainsFunc(cells, func(cell Cell) bool { return kpi.Finite(cell.Value) }) {
			columns = append(columns, Column{Name: name, Role: TargetValues, Color: c, Cells: cells})
		}
	}
	if len(columns) == 2 {
		columns[0].Name += " (lower)"
		columns[1].Name += " (upper)"
	}
	return columns
}
