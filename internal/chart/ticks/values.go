// Package ticks chooses the bounds, ticks and labels of value and time axes.
package ticks

import (
	"math"

	"gonum.org/v1/plot"

	"kpiserver/internal/text/units"
	"kpiserver/kpi"
)

// Values describes the value axis that is wanted.
type Values struct {
	Low, High float64   // of the data; positive if Log
	Min, Max  kpi.Bound // bounds to keep as they are; positive if Log
	Intervals int       // about the most gaps between ticks
	Log       bool
	Whole     bool // the data are whole numbers, so ticks should be too
	Tight     bool // end at the data, not at ticks

	Unit units.Unit // if it is carried, ticks are round in it and their labels have it
}

// Axis is a range of values. Its labels are exact and all differ.
type Axis struct {
	Min, Max float64 // finite; Min is below Max
	Log      bool
	Ticks    []plot.Tick // ascending
}

// Share places a finite value from 0 at Min to 1 at Max. One that lies far
// outside, or that a logarithmic axis cannot show, is brought nearer.
func (a Axis) Share(value float64) float64 {
	const far = 1e4
	share := -far
	if !a.Log {
		share = plot.LinearScale{}.Normalize(a.Min/2, a.Max/2, value/2) // halves cannot overflow
	} else if value > 0 {
		share = plot.LinearScale{}.Normalize(log10(a.Min), log10(a.Max), log10(value))
	}
	if share < -far {
		return -far
	} else if share > far {
		return far
	}
	return share
}

// log10 is right for the tiniest floats too, unlike [math.Log10] on some processors.
func log10(value float64) float64 { return math.Log2(value) * (math.Ln2 / math.Ln10) }

// Axis returns an axis that holds the data, or as much of it as Min and Max allow.
func (v Values) Axis() Axis {
	v.Intervals = max(v.Intervals, 2)
	low, high := v.bounds()
	if v.Tight {
		v.Min, v.Max = kpi.BoundAt(low), kpi.BoundAt(high)
	}
	const fewDecades = 5
	switch byDecades := v.Log && (high/low >= fewDecades || high-low < tiniest); {
	case byDecades && v.Unit.Carried():
		return v.logarithmicInUnit(low, high)
	case byDecades:
		return v.logarithmic(low, high)
	case v.Unit.Carried():
		return v.linearInUnit(low, high)
	}
	return v.linear(low, high)
}

// The least span of an axis, as a share of its values and outright.
const narrowest, tiniest = 1e-12, 1e-300

// bounds are far enough apart for ticks between them to differ.
func (v Values) bounds() (low, high float64) {
	low, high = v.Min.Or(v.Low), v.Max.Or(v.High)
	if high < low && v.Min.Valid {
		high = low
	}
	low = min(low, high)
	size := max(math.Abs(low), math.Abs(high))
	if high-low > max(size*narrowest, tiniest) {
		return low, high
	}
	margin := max(size/10, tiniest)
	if v.Whole {
		margin = max(margin, 1)
	}
	lower, higher := max(low-margin, -math.MaxFloat64), min(high+margin, math.MaxFloat64)
	switch {
	case v.Log:
		lower, higher = max(low/3, math.SmallestNonzeroFloat64), min(high*3, math.MaxFloat64)
	case size == 0 && v.Max.Valid:
		return -1, 0
	case size == 0:
		return 0, 1
	}
	if v.Min.Valid && !v.Max.Valid && higher > low {
		return low, higher
	}
	if v.Max.Valid && !v.Min.Valid && lower < high {
		return lower, high
	}
	return lower, higher
}

// overhang is the share of a step by which data may pass the outer tick, so
// that one small excursion does not cost a whole empty step.
const overhang = 0.2

func (v Values) linear(low, high float64) Axis {
	exponent := int(math.Floor(math.Log10((high/2-low/2)/float64(v.Intervals)))) - 1
	for ; ; exponent++ {
		for _, step := range []decimal{{1, exponent}, {2, exponent}, {25, exponent - 1}, {5, exponent}} {
			if v.Whole && step.exponent < 0 && high-low >= 2 {
				continue
			}
			first, last := v.multiples(low, high, step.value())
			if last-first <= int64(v.Intervals) {
				return v.linearAxis(low, high, step, first, last)
			}
		}
	}
}

// multiples returns the outer ticks in steps from zero.
func (v Values) multiples(low, high, step float64) (first, last int64) {
	const roundingError = 1e-3
	last = int64(math.Ceil(high/step - overhang))
	switch {
	case v.Min.Valid:
		first = int64(math.Ceil(low/step - roundingError))
	case low < 0 && high > 0:
		first = int64(math.Floor(low/step + overhang))
	default: // the axis's line is drawn at the bottom, and should be on a tick
		first = int64(math.Floor(low/step + roundingError))
	}
	if v.Max.Valid {
		last = int64(math.Floor(high/step + roundingError))
	}
	return first, last
}

func (v Values) linearAxis(low, high float64, step decimal, first, last int64) Axis {
	var numbers []decimal
	for i := first; i <= last; i++ {
		numbers = append(numbers, decimal{i * step.digits, step.exponent})
	}
	axis, numbers := v.around(low, high, numbers)
	notation := notationFor(max(math.Abs(axis.Min), math.Abs(axis.Max)), step.exponent)
	for i, number := range numbers {
		axis.Ticks[i].Label = notation.write(number)
	}
	return axis
}

// around returns an axis without labels that holds low, high and those numbers
// that it may, which it also returns.
func (v Values) around(low, high float64, numbers []decimal) (Axis, []decimal) {
	axis, kept := Axis{Min: low, Max: high, Log: v.Log}, numbers[:0]
	for _, number := range numbers {
		if value := number.value(); v.admits(value, low, high) {
			axis.add(plot.Tick{Value: value})
			kept = append(kept, number)
		}
	}
	return axis, kept
}

// admits reports whether an axis from low to high may have a tick at value.
func (v Values) admits(value, low, high float64) bool {
	beyond := v.Log && value <= 0 || v.Min.Valid && value < low || v.Max.Valid && value > high
	return kpi.Finite(value) && !beyond
}

// add widens the axis to hold a further tick.
func (a *Axis) add(tick plot.Tick) {
	a.Min, a.Max = min(a.Min, tick.Value), max(a.Max, tick.Value)
	a.Ticks = append(a.Ticks, tick)
}

func (v Values) logarithmic(low, high float64) Axis {
	bottom, top := log10(low), log10(high)
	digits, stride := []int64{1}, 1
	switch room := float64(v.Intervals) / (top - bottom); {
	case room >= 2.5:
		digits = []int64{1, 2, 5}
	case room >= 1.8:
		digits = []int64{1, 3}
	default:
		stride = int(math.Ceil(1 / room))
	}
	slack := overhang * float64(stride) / float64(len(digits))
	var numbers []decimal
	exponent := int(math.Floor(bottom/float64(stride))) * stride
	for reached := false; !reached; exponent += stride {
		for _, digit := range digits {
			place := float64(exponent) + math.Log10(float64(digit))
			if place <= bottom+1e-9 {
				numbers = numbers[:0]
			}
			if !reached {
				numbers = append(numbers, decimal{digit, exponent})
			}
			reached = place >= top-slack
		}
	}
	axis, numbers := v.around(low, high, numbers)
	for i, number := range numbers {
		axis.Ticks[i].Label = notationFor(axis.Ticks[i].Value, number.exponent).write(number)
	}
	return axis
}
