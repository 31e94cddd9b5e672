package ticks

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"kpiserver/internal/text/units"
)

// Typeset gives a value that package units wrote the minus and the exponent of pictures.
func Typeset(label string) string {
	if !strings.ContainsAny(label, "+-") {
		return label
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e"+minus, "-", minus).Replace(label)
}

// linearInUnit has ticks that are round in a carried unit.
func (v Values) linearInUnit(low, high float64) Axis {
	ruler, ok := v.Unit.Ruler(low, high)
	if !ok {
		axis := v.linear(low, high)
		for i, tick := range axis.Ticks {
			axis.Ticks[i].Label = v.Unit.Attach(tick.Label)
		}
		return axis
	}
	step := v.stepOn(ruler, low, high)
	first, last := v.multiples(low, high, step)
	axis := Axis{Min: low, Max: high, Log: v.Log}
	for i, label := range ruler.Labels(step, first, last) {
		value := float64(first+int64(i)) * step
		for _, bound := range []float64{low, high} {
			if math.Abs(value-bound) < step*1e-6 { // it misses only by the error of multiplying
				value = bound
			}
		}
		if v.admits(value, low, high) {
			axis.add(plot.Tick{Value: value, Label: Typeset(label)})
		}
	}
	return axis
}

// stepOn returns the least of a ruler's steps that makes few enough ticks.
func (v Values) stepOn(ruler units.Ruler, low, high float64) (step float64) {
	for step = range ruler.Steps((high - low) / float64(v.Intervals+3)) {
		if v.Whole && high-low >= 2 && math.Abs(step-math.Round(step)) > step*1e-9 {
			continue
		}
		if first, last := v.multiples(low, high, step); last-first <= int64(v.Intervals) {
			break
		}
	}
	return step
}

// logarithmicInUnit gives each tick the scale that suits it, as no one scale suits all.
func (v Values) logarithmicInUnit(low, high float64) Axis {
	axis, ok := v.onLadder(low, high)
	if !ok {
		axis = v.logarithmic(low, high)
	}
	for i, tick := range axis.Ticks {
		axis.Ticks[i].Label = Typeset(v.Unit.Exact(tick.Value))
	}
	return axis
}

// onLadder returns an axis without labels, unless none of the unit's ladders spans the range.
func (v Values) onLadder(low, high float64) (Axis, bool) {
	var rungs []float64
	for _, ladder := range v.Unit.Ladders() {
		above := slices.IndexFunc(ladder, func(value float64) bool { return value > low })
		last := slices.IndexFunc(ladder, func(value float64) bool { return value*(1+overhang) >= high })
		if above < 1 || last < above {
			continue
		}
		rungs = ladder[above-1 : last+1]
		if len(rungs)-1 <= v.Intervals {
			break
		}
	}
	axis := Axis{Min: low, Max: high, Log: true}
	for _, value := range rungs {
		if v.admits(value, low, high) {
			axis.add(plot.Tick{Value: value})
		}
	}
	return axis, len(axis.Ticks) > 0
}
