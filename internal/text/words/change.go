package words

import (
	"math"
	"strings"
)

// IsNoChange reports whether a change from an earlier value is no more than an error of rounding.
func IsNoChange(change, earlier float64) bool {
	const roundingError = 1e-12
	return math.Abs(change) <= roundingError*math.Abs(earlier)
}

// ChangesInPercent reports whether a change is best told in percent. That would
// mislead for a percentage, for degrees, and for values that are not positive.
func ChangesInPercent(unit string, earlier, now float64) bool {
	return unit != "%" && !strings.HasPrefix(unit, "°") && earlier > 0 && now >= 0
}
