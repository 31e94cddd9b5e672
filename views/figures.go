package views

import (
	"math"

	"kpiserver/kpi"
	"kpiserver/model"
)

// The fields that a point may gain, which have the same names in every format.
const (
	earlierField        = "earlier"
	changeField         = "change"
	changePercentField  = "change_percent"
	earlierPartialField = "earlier_partial"
	targetMinField      = "target_min"
	targetMaxField      = "target_max"
)

// pointFields says which of those fields there are.
type pointFields struct {
	comparison, targetMin, targetMax bool
}

// fieldsOf returns those that the points of any of the figures have.
func fieldsOf(m *model.Model, figures ...model.Figure) pointFields {
	fields := pointFields{comparison: m.Compares()}
	for _, figure := range figures {
		if figure.Targets.Varies() {
			fields.targetMin = fields.targetMin || figure.Targets.MinMetric != "" || figure.Measure.Target.Min.Valid
			fields.targetMax = fields.targetMax || figure.Targets.MaxMetric != "" || figure.Measure.Target.Max.Valid
		}
	}
	return fields
}

func (f pointFields) names() (names []string) {
	if f.comparison {
		names = append(names, earlierField, changeField, changePercentField, earlierPartialField)
	}
	if f.targetMin {
		names = append(names, targetMinField)
	}
	if f.targetMax {
		names = append(names, targetMaxField)
	}
	return names
}

// bounds calls write with each of a target's bounds that is a field. One that is absent is NaN.
func (f pointFields) bounds(target kpi.Target, write func(field string, value float64)) {
	if f.targetMin {
		write(targetMinField, target.Min.Or(math.NaN()))
	}
	if f.targetMax {
		write(targetMaxField, target.Max.Or(math.NaN()))
	}
}

// figureIndex returns the place in Model.AllFigures of a cell's metric.
func figureIndex(m *model.Model, row *model.Row, cell int) int {
	return m.Series[row.Series+cell].Metric
}

// verdict is how a value stands against its target.
type verdict uint8

const (
	notOff verdict = iota // it meets the target, or is not judged
	aboveTarget
	belowTarget
)

// judge holds a cell against its own target. One that varies is for a whole bucket, so it spares a partial one.
func judge(figure *model.Figure, row *model.Row, cell int) verdict {
	low, high := figure.Measure.Target.Min, figure.Measure.Target.Max
	if figure.Targets.Varies() {
		if row.IsPartial(cell) {
			return notOff
		}
		target := row.Target(cell)
		low, high = target.Min, target.Max
	}
	switch value := row.Cells[cell].Value; {
	case high.Valid && value > high.Value:
		return aboveTarget
	case low.Valid && value < low.Value:
		return belowTarget
	}
	return notOff
}
