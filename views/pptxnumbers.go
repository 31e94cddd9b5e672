package views

import (
	"math"
	"slices"
	"strings"

	"kpiserver/internal/chart"
	"kpiserver/internal/office/pptx"
	"kpiserver/internal/text/units"
	"kpiserver/kpi"
)

// valueAxisOf leaves the ends to the program where it can, so that they follow an edit.
func valueAxisOf(plot chart.Plot) pptx.ValueAxis {
	spec := plot.Spec
	axis := pptx.ValueAxis{Min: spec.YMin, Max: spec.YMax, Log: spec.Log, Hidden: spec.Style == chart.Rank}
	low, high, whole := extentOf(plot)
	if standsOnZero := spec.Style != chart.Line && spec.Style != chart.Points; standsOnZero && !spec.Log {
		low, high = min(low, 0), max(high, 0)
		if low == 0 && !axis.Min.Valid && axis.Max.Or(1) > 0 {
			axis.Min = kpi.BoundAt(0)
		} else if high == 0 && !axis.Max.Valid && axis.Min.Or(-1) < 0 {
			axis.Max = kpi.BoundAt(0)
		}
	}
	if spec.Log && !axis.Min.Valid { // PowerPoint would start at 1
		low = powerOfTenBelow(min(low, axis.Max.Or(low)) * 0.99)
		axis.Min = kpi.BoundAt(low)
	}
	low, high = axis.Min.Or(low), axis.Max.Or(high)

	const mostIntervals = 10
	size := max(math.Abs(low), math.Abs(high))
	step := powerOfTenBelow((high/2 - low/2) * 2 / mostIntervals)
	switch {
	case spec.Log:
		step = powerOfTenBelow(low)
	case high <= low:
		step = powerOfTenBelow(size / mostIntervals)
	case whole && step < 1 && size <= mostIntervals && high-low >= 1:
		step, axis.Step = 1, 1
	}
	axis.Format = numberFormat(spec.Unit, size, step)
	return axis
}

// powerOfTenBelow is 1 for what is not positive.
func powerOfTenBelow(value float64) float64 {
	if value <= 0 || !kpi.Finite(value) {
		return 1
	}
	return math.Pow10(int(math.Floor(math.Log10(value) + 1e-9)))
}

// extentOf takes in the heights of stacks.
func extentOf(plot chart.Plot) (low, high float64, whole bool) {
	low, high, whole = math.Inf(1), math.Inf(-1), true
	for row := range plot.Columns[0].Cells {
		stack := 0.0
		for _, column := range plot.Columns {
			value := column.Cells[row].Value
			if !kpi.Finite(value) {
				continue
			}
			if plot.Stacked && column.Role == chart.OwnValues {
				stack += value
				low, high = min(low, stack), max(high, stack)
			}
			low, high, whole = min(low, value), max(high, value), whole && value == math.Trunc(value)
		}
	}
	return low, high, whole
}

// labelFormat gives the largest value three digits, and more if values would look alike.
func labelFormat(plot chart.Plot, values []float64) string {
	values = slices.DeleteFunc(slices.Clone(values), func(value float64) bool { return !kpi.Finite(value) })
	if len(values) == 0 {
		return ""
	}
	low, high := slices.Min(values), slices.Max(values)
	size := max(-low, high)
	step := powerOfTenBelow(size / 100)
	if high > low {
		step = max(min(step, powerOfTenBelow((high-low)/10)), step/1000)
	}
	if !slices.ContainsFunc(values, func(value float64) bool { return value != math.Trunc(value) }) {
		step = max(step, 1)
	}
	if plot.Spec.Decimals.Valid {
		step = math.Pow10(-int(plot.Spec.Decimals.Value))
	}
	format := numberFormat(plot.Spec.Unit, size, step)
	if plot.Spec.Change {
		positive, _, _ := strings.Cut(format, ";")
		return "+" + positive + ";-" + positive + ";" + positive
	}
	return format
}

// numberFormat shows numbers up to a size to the nearest step.
func numberFormat(unit string, size, step float64) string {
	const million = 1e6
	parsed := units.Parse(unit)
	switch {
	case size >= 1e14 || size > 0 && size < 1e-6:
		return "0.00E+00"
	case parsed.Carried() || parsed.IsPercent() || size < million || step < size/1e4:
		return parsed.ExcelFormat(size, step)
	}
	thousands := int(math.Log10(size)) / 3
	scaled := parsed.ExcelFormat(size/math.Pow10(3*thousands), step/math.Pow10(3*thousands))
	scaled += strings.Repeat(",", thousands) + [...]string{`"M"`, `"B"`, `"T"`}[thousands-2]
	return scaled + ";-" + scaled + ";0"
}
