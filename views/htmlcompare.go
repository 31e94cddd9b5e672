package views

import (
	"math"

	"kpiserver/internal/text/units"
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

func (b *gridBody) writeComparison(comparison model.Comparison, format *columnFormat) {
	b.writeAside(comparison.Earlier, format, comparison.Partial)
	if !b.showsChange() {
		return
	}
	if math.IsNaN(comparison.Change) {
		b.writeAside(comparison.Change, format, false)
		return
	}
	b.markup(`<td class="number change">`, format.signed(comparison.Change))
	if !math.IsNaN(comparison.ChangePercent) {
		percent := columnFormat{decimals: 1}
		b.markup(" <small>(", percent.signed(comparison.ChangePercent), "%)</small>")
	}
	b.markup("</td>")
}

// writeAside writes a number that a value is held against.
func (b *gridBody) writeAside(value float64, format *columnFormat, partial bool) {
	if math.IsNaN(value) {
		b.markup(`<td class="number missing">–</td>`)
		b.used.missing = true
		return
	}
	b.markup(`<td class="number detail">`, format.number(value))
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

// pageTargetWords is like [figureTargetWords], with the unit as a page writes it.
func pageTargetWords(figure model.Figure) string {
	unit, target := units.Parse(figure.Measure.Unit), figure.Measure.Target
	if !unit.Carried() {
		return figureTargetWords(figure)
	}
	target.MinMetric, target.MaxMetric = figure.Targets.MinMetric, figure.Targets.MaxMetric
	return unit.Target(target)
}
