package units

import (
	"iter"
	"math"
	"slices"

	"kpiserver/internal/text/words"
)

// Ruler has the round steps and the labels for a linear axis.
type Ruler struct {
	unit Unit
	size float64 // of the value farthest from zero, in the smallest scale
}

// Ruler returns one for an axis from low to high. There is none unless the unit
// is carried, and its scales can tell such values apart.
func (u Unit) Ruler(low, high float64) (Ruler, bool) {
	const narrowest = 1e-9 // share of the size
	size, span := max(math.Abs(low), math.Abs(high)), high-low
	return Ruler{u, u.base(size)}, u.reaches(size) && u.reaches(span) && span >= size*narrowest
}

// Steps yields the steps that are round in the unit, without end, from least upwards.
func (r Ruler) Steps(least float64) iter.Seq[float64] {
	u := r.unit
	return func(yield func(float64) bool) {
		for step := r.stepAbove(u.base(least)); yield(step / u.own.size); {
			step = r.stepAbove(step)
		}
	}
}

// stepAbove is the next round step, in the smallest scale.
func (r Ruler) stepAbove(step float64) float64 {
	u := r.unit
	switch {
	case u.kind == binaryData && atLeast(step, 1):
		return math.Exp2(math.Floor(math.Log2(step)) + 1)
	case u.kind != duration:
		return decimalAbove(step, 1)
	}
	largest := u.scales[len(u.scales)-1].size
	if atLeast(r.size, u.clockEnd) || atLeast(step, largest) {
		return decimalAbove(step, largest)
	}
	if !atLeast(step, second) {
		return decimalAbove(step, 1)
	}
	steps := []float64{2 * second, 5 * second, 10 * second, 15 * second, 30 * second,
		minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute, hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day}
	return steps[slices.IndexFunc(steps, func(next float64) bool { return !atLeast(step, next) })]
}

// decimalAbove is the next of 1, 2, 2.5 and 5 times a power of ten times size.
func decimalAbove(step, size float64) float64 {
	for exponent := words.WholeDigits(step/size) - 1; ; exponent++ {
		for _, digits := range []float64{1, 2, 2.5, 5} {
			if next := digits * math.Pow10(exponent) * size; !atLeast(step, next) {
				return next
			}
		}
	}
}

// Labels writes the ticks from first to last times one of [Ruler.Steps], all in
// one scale or all in parts. They are exact, so they differ.
func (r Ruler) Labels(step float64, first, last int64) []string {
	u := r.unit
	step = u.base(step)
	inParts := u.kind == duration && atLeast(step, second) && !atLeast(r.size, u.clockEnd)
	s := r.scaleFor(step, step*float64(max(-first, last)))
	decimals := decimalsOf(step / s.size)
	var labels []string
	for i := first; i <= last; i++ {
		base := float64(i) * step
		number := words.RoundTo(base/s.size, decimals)
		switch {
		case i == 0 && u.kind == money:
			labels = append(labels, u.inFull(0, 0))
		case i == 0:
			labels = append(labels, "0")
		case inParts:
			labels = append(labels, signOfValue(base)+clock(math.Abs(base)))
		case u.kind == money && s.size == 1:
			labels = append(labels, u.inFull(number, decimals))
		default:
			labels = append(labels, u.attach(words.Fixed(number, min(decimals, decimalsOf(number))), s))
		}
	}
	return labels
}

// scaleFor is the scale of the outermost tick, or a smaller one that spares decimals.
func (r Ruler) scaleFor(step, outermost float64) scale {
	const mostDecimals = 2
	u, size := r.unit, max(r.size, outermost)
	switch {
	case u.kind == money && !atLeast(size, thousandsFrom):
		return u.scales[0]
	case u.kind == duration && atLeast(r.size, u.clockEnd):
		return u.scales[len(u.scales)-1]
	case u.kind == duration && atLeast(size, minute):
		return u.scaleOf(second)
	}
	index := u.scaleIndex(size)
	for index > 0 && decimalsOf(step/u.scales[index].size) > mostDecimals {
		index--
	}
	return u.scales[index]
}

// Ladders returns lists of round values for a logarithmic axis, each ascending,
// from the closest to the farthest apart. It has none if powers of ten will do.
func (u Unit) Ladders() [][]float64 {
	var multiples [][]float64 // of each scale
	switch u.kind {
	case binaryData:
		multiples = [][]float64{{1, 2, 4, 8, 16, 32, 64, 128, 256, 512}, {1, 4, 16, 64, 256}, {1, 32}, {1}}
	case duration:
		multiples = [][]float64{{1, 2, 5, 10, 20, 50, 100, 200, 500}, {1, 10, 100}, {1}}
	}
	var ladders [][]float64
	for _, each := range multiples {
		ladders = append(ladders, u.ladder(each))
	}
	return ladders
}

// ladder leaves out a multiple that is more than half of the next scale.
func (u Unit) ladder(multiples []float64) []float64 {
	var values []float64
	for i, s := range u.scales {
		for _, multiple := range multiples {
			if i == len(u.scales)-1 || 2*multiple*s.size <= u.scales[i+1].size {
				values = append(values, multiple*s.size/u.own.size)
			}
		}
	}
	return values
}
