package derive

import (
	"math"
)

// Control is what an XmR chart shows of one series.
type Control struct {
	Limits
	Signals []Signal // by bucket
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

// Known reports whether there were enough values.
func (l Limits) Known() bool { return !math.IsNaN(l.Mean) }
