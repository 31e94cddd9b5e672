package views

import (
	"math"

	"kpiserver/facets"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// columnFormat writes numbers of a table that are read down a column. They need no escaping.
type columnFormat struct {
	units.Format
	decimals int // in the metric's own scale
}

func (c *columnFormat) number(value float64) string { return c.InColumn(value, c.decimals) }

// signed gives "+1.5" or "-1.5", and no sign to what rounds to nothing.
func (c *columnFormat) signed(value float64) string {
	switch {
	case math.Abs(value) < math.Pow10(-c.decimals)/2:
		return c.number(0)
	case value > 0:
		return "+" + c.number(value)
	}
	return c.number(value)
}

// target names a bucket's own target, as exactly as its value.
func (c *columnFormat) target(target kpi.Target) string {
	return words.TargetWith(target, func(bound kpi.Bound) string { return c.number(bound.Value) })
}

// figureFormats are for one metric's numbers on a page.
type figureFormats struct {
	value, earlier columnFormat
}

func (b *gridBody) figureFormats() []figureFormats {
	values, earlier := make([][]float64, len(b.figures)), make([][]float64, len(b.figures))
	for i := range b.rows {
		row := &b.rows[i]
		for cell := range row.Cells {
			figure := figureIndex(b.Model, row, cell)
			values[figure] = append(values[figure], row.Cells[cell].Value)
			if b.showsEarlier() {
				earlier[figure] = append(earlier[figure], row.Earlier[cell].Earlier)
			}
		}
	}
	formats := make([]figureFormats, len(b.figures))
	for i := range b.figures {
		figure := &b.figures[i]
		if b.Compares() && b.Rolled.Steps.As == facets.PercentChange { // the two are in different units
			formats[i] = figureFormats{suitedTo(b.Format(figure), values[i]), suitedTo(b.EarlierFormat(figure), earlier[i])}
			continue
		}
		both := suitedTo(b.Format(figure), append(values[i], earlier[i]...))
		formats[i] = figureFormats{both, both}
	}
	return formats
}

func suitedTo(format units.Format, values []float64) columnFormat {
	if format.Decimals.Valid {
		return columnFormat{format, int(format.Decimals.Value)}
	}
	return columnFormat{format, words.Decimals(values, format.Measured, format.Target)}
}
