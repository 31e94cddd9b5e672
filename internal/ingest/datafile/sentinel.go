package datafile

import (
	"math"
	"strings"

	"kpiserver/kpi"
)

// extremes keeps the lowest and the highest values of a metric, to spot a
// number that stands for no value.
type extremes struct {
	low, high extreme // high holds negated values
}

// extreme is the least value, how often it came, and the next one above it.
type extreme struct {
	value, next float64
	count       int
}

func (e *extremes) add(value float64) {
	if value < e.low.next || e.low.count == 0 {
		e.low.add(value)
	}
	if -value < e.high.next || e.high.count == 0 {
		e.high.add(-value)
	}
}

func (e *extreme) add(value float64) {
	switch {
	case e.count == 0:
		*e = extreme{value: value, next: math.Inf(1), count: 1}
	case value == e.value:
		e.count++
	case value < e.value:
		*e = extreme{value: value, next: e.value, count: 1}
	default:
		e.next = value
	}
}

// suspects gives the extremes that are all nines or keep coming back, and lie well apart from the rest.
// Among events, a high value that keeps coming back is only the dearest plan.
func (e *extremes) suspects(events bool) []extreme {
	var found []extreme
	for _, side := range []struct {
		near, far extreme
		sign      float64
	}{{e.low, e.high, 1}, {e.high, e.low, -1}} {
		value, gap := side.near.value*side.sign, side.near.next-side.near.value
		spread := max(-side.far.value-side.near.next, 0)
		nines := isNines(value)
		if side.far.count > 0 && isNines(side.far.value) {
			spread = max(-side.far.next-side.near.next, 0)
		}
		onlyNegative := value < 0 && side.sign > 0 && side.near.next >= 0
		repeated := side.near.count >= 3 && value == math.Trunc(value) && value != 0 && kpi.Finite(gap) && spread > 0
		if len(found) > 0 && found[0].value == value {
			continue
		}
		if nines && (gap > spread/2 || onlyNegative) || repeated && (onlyNegative || !events && gap > 3*spread && math.Abs(value) > 100) {
			found = append(found, extreme{value: value, count: side.near.count})
		}
	}
	return found
}

// isNines accepts -99, -9.99, -0.99, 999.9 and 9999, and the ends of 16-bit integers.
func isNines(value float64) bool {
	digits := strings.NewReplacer("-", "", ".", "").Replace(string(kpi.AppendNumber(nil, value)))
	digits = strings.TrimPrefix(digits, "0")
	least := 3
	if value < 0 {
		least = 2
	}
	return len(digits) >= least && strings.Trim(digits, "9") == "" || value == -32768 || value == 32767 || value == 65535
}
