package derive

import (
	"math"
	"slices"

	"kpiserver/internal/query/exact"
	"kpiserver/kpi"
)

// Control is what an XmR chart shows of one series.
type Control struct {
	Limits
	Signals  []Signal  // by bucket
	Baseline kpi.Range // the time that set the limits; empty if that is the whole range
}

// Limits bound the usual variation of a series. They are NaN if Basis is under [LeastBasis].
type Limits struct {
	Mean, Lower, Upper float64
	Basis              int // the complete buckets that they rest on
}

// LeastBasis is how many complete buckets limits need.
const LeastBasis = 12

// Signal says why a value is more than noise. It is empty if it is not.
type Signal string

// The signals. A value has the first that applies.
const (
	Outside   Signal = "outside"    // beyond a limit
	Trend     Signal = "trend"      // one of 7 in a row that rise, or that fall
	NearLimit Signal = "near_limit" // one of 2 in 3 that are beyond two thirds of the way to one limit
	Shift     Signal = "shift"      // one of 7 in a row on one side of the mean
)

// runLength is how many values in a row make a trend or a shift.
const runLength = 7

// Known reports whether there were enough values.
func (l Limits) Known() bool { return !math.IsNaN(l.Mean) }

// LimitsOf passes over values that are NaN, so a moving range bridges a gap.
func LimitsOf(values []float64) Limits {
	const rangesToLimit = 2.66 // three standard deviations, as moving ranges estimate them
	values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(values) < LeastBasis {
		return Limits{Mean: math.NaN(), Lower: math.NaN(), Upper: math.NaN(), Basis: len(values)}
	}
	ranges := make([]float64, len(values)-1)
	for i := range ranges {
		ranges[i] = math.Abs(values[i+1] - values[i])
	}
	mean, reach := meanOf(values), rangesToLimit*meanOf(ranges)
	return Limits{Mean: mean, Lower: finite(mean - reach), Upper: finite(mean + reach), Basis: len(values)}
}

// meanOf gives exactly their value if all are equal, so that none lies on one side of it.
func meanOf(values []float64) float64 {
	var total exact.Total
	total.Add(values, nil)
	return min(max(total.Mean(), slices.Min(values)), slices.Max(values))
}

// Signals returns one for each value. A NaN has none, and does not end a run.
func (l Limits) Signals(all []float64) []Signal {
	signals := make([]Signal, len(all))
	if !l.Known() {
		return signals
	}
	var values []float64
	var places []int
	for place, value := range all {
		if !math.IsNaN(value) {
			values, places = append(values, value), append(places, place)
		}
	}
	// Each rule overwrites the weaker ones before it.
	marker := func(signal Signal) func(int) { return func(i int) { signals[places[i]] = signal } }
	sides := []float64{1, -1}
	for _, side := range sides {
		markRuns(len(values), 0, func(i int) bool { return side*values[i] > side*l.Mean }, marker(Shift))
	}
	for _, limit := range []float64{l.Upper, l.Lower} {
		markTwoOfThree(len(values), func(i int) bool { return (values[i]-l.Mean)/(limit-l.Mean) > 2.0/3 }, marker(NearLimit))
	}
	for _, side := range sides {
		markRuns(len(values), 1, func(i int) bool { return side*values[i] > side*values[i-1] }, marker(Trend))
	}
	for i, value := range values {
		if value > l.Upper || value < l.Lower {
			signals[places[i]] = Outside
		}
	}
	return signals
}

// markRuns marks all of each run that is long enough. A run starts with so many
// free values, and goes on while holds is true of the next.
func markRuns(count, free int, holds func(i int) bool, mark func(i int)) {
	start := 0
	for end := free; end <= count; end++ {
		if end < count && holds(end) {
			continue
		}
		if end-start >= runLength {
			for i := start; i < end; i++ {
				mark(i)
			}
		}
		start = end + 1 - free
	}
}

// markTwoOfThree marks each value that is near, if another within two places is too.
func markTwoOfThree(count int, isNear func(i int) bool, mark func(i int)) {
	before := -1
	for i := range count {
		if !isNear(i) {
			continue
		}
		if before >= 0 && i-before <= 2 {
			mark(before)
			mark(i)
		}
		before = i
	}
}
