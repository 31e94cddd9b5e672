package views

import (
	"math"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// showsEarlier reports whether each value has its earlier one beside it.
func (b *gridBody) showsEarlier() bool {
	return b.Compares() && (b.detailed || b.Table.EarlierHeadings != nil)
}

// showsChange reports whether the change has a column, which it needs unless it is the value.
func (b *gridBody) showsChange() bool { return b.showsEarlier() && !b.Rolled.Steps.As.IsChange() }

// comparisonColumns follow the values of a series.
func (b *gridBody) comparisonColumns(series int) (columns []column) {
	earlier, change := "Earlier", "Change"
	if b.showsEarlier() && !b.detailed {
		earlier, change = b.Table.EarlierHeadings[series], b.Table.Headings[series]+" (change)"
	}
	if b.showsEarlier() {
		columns = append(columns, column{Label: earlier, Number: true})
	}
	if b.showsChange() {
		columns = append(columns, column{Label: change, Number: true})
	}
	return columns
}

func (b *gridBody) writeComparison(comparison model.Comparison, decimals int) {
	b.writeAside(comparison.Earlier, decimals, comparison.Partial)
	if !b.showsChange() {
		return
	}
	if math.IsNaN(comparison.Change) {
		b.writeAside(comparison.Change, decimals, false)
		return
	}
	b.markup(`<td class="number change">`, signed(comparison.Change, decimals))
	if !math.IsNaN(comparison.ChangePercent) {
		b.markup(" <small>(", signed(comparison.ChangePercent, 1), "%)</small>")
	}
	b.markup("</td>")
}

// signed gives "+1.5" or "-1.5", and no sign to what rounds to nothing.
func signed(value float64, decimals int) string {
	switch {
	case math.Abs(value) < math.Pow10(-decimals)/2:
		return words.Fixed(0, decimals)
	case value > 0:
		return "+" + words.Fixed(value, decimals)
	}
	return words.Fixed(value, decimals)
}

// writeAside writes a number that a value is held against.
func (b *gridBody) writeAside(value float64, decimals int, partial bool) {
	if math.IsNaN(value) {
		b.markup(`<td class="number missing">–</td>`)
		b.used.missing = true
		return
	}
	b.markup(`<td class="number detail">`, words.Fixed(value, decimals))
	if partial {
		b.markup(`<i role="img" aria-label="partial">†</i>`)
		b.used.earlierPartial = true
	}
	b.markup("</td>")
}

// targetColumns are for targets that vary, in a table with one value a row.
func (b *gridBody) targetColumns() (columns []column) {
	low, high := "Target", "Target"
	if b.fields.targetMin && b.fields.targetMax {
		low, high = "Target from", "Target to"
	}
	if b.fields.targetMin {
		columns = append(columns, column{Label: low, Number: true})
	}
	if b.fields.targetMax {
		columns = append(columns, column{Label: high, Number: true})
	}
	return columns
}

// figureTargetWords gives "at least 99.5%" or "at least Budget".
func figureTargetWords(figure model.Figure) string {
	fixed := figure.Measure.Target
	if !figure.Targets.Varies() {
		return words.WithUnit(words.Target(fixed), figure.Measure.Unit)
	}
	fixed.MinMetric, fixed.MaxMetric = figure.Targets.MinMetric, figure.Targets.MaxMetric
	return words.TargetWith(fixed, func(bound kpi.Bound) string { return words.WithUnit(bound.String(), figure.Measure.Unit) })
}

// roundedTargetWords names a bucket's own target, with as many decimals as its value has.
func roundedTargetWords(target kpi.Target, decimals int) string {
	return words.TargetWith(target, func(bound kpi.Bound) string { return words.Fixed(bound.Value, decimals) })
}

// precision is the decimals of one metric's numbers on a page.
type precision struct {
	value, earlier int
}

func (b *gridBody) precisions() []precision {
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
	precisions := make([]precision, len(b.figures))
	for i, figure := range b.figures {
		suited := func(values []float64) int { return words.Decimals(values, b.Rolled == nil, figure.Measure.Target) }
		switch set := b.Decimals(&figure); {
		case set.Valid:
			precisions[i] = precision{value: int(set.Value), earlier: int(set.Value)}
		case b.Compares() && b.Rolled.Steps.As == facets.PercentChange: // the two are in different units
			precisions[i] = precision{value: suited(values[i]), earlier: suited(earlier[i])}
		default:
			decimals := suited(append(values[i], earlier[i]...))
			precisions[i] = precision{value: decimals, earlier: decimals}
		}
	}
	return precisions
}
