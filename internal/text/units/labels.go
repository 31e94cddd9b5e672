package units

import (
	"math"
	"strconv"

	"kpiserver/internal/text/words"
)

// Significant digits.
const (
	labelDigits = 3 // of a label in a picture
	pageDigits  = 4 // of a rescaled value on a page
	mostDigits  = 7 // that tell labels apart
	allDigits   = 12
)

// Labels writes finite values of a carried unit for reading side by side:
// briefly, but with up to seven digits where different values would read alike.
func (u Unit) Labels(values ...float64) []string {
	labels, column := u.Brief(values...), u.moneyColumnOf(values)
	for digits := labelDigits + 1; digits <= mostDigits; digits++ {
		alike := ambiguous(labels, values)
		if len(alike) == 0 {
			break
		}
		for i, label := range labels {
			if alike[label] {
				labels[i] = u.label(values[i], digits, column)
			}
		}
	}
	return labels
}

// Brief is like [Unit.Labels], but never takes more digits to tell values apart.
func (u Unit) Brief(values ...float64) []string {
	labels, column := make([]string, len(values)), u.moneyColumnOf(values)
	for i, value := range values {
		labels[i] = u.label(value, labelDigits, column)
	}
	return labels
}

// ambiguous returns the labels that stand for different values.
func ambiguous(labels []string, values []float64) map[string]bool {
	alike, meanings := map[string]bool{}, make(map[string]float64, len(values))
	for i, label := range labels {
		if other, seen := meanings[label]; seen && math.Abs(other-values[i]) > 1e-6*math.Abs(other) {
			alike[label] = true
		}
		meanings[label] = values[i]
	}
	return alike
}

func (u Unit) label(value float64, digits int, among moneyColumn) string {
	switch {
	case !u.reaches(math.Abs(value)):
		return u.outOfReach(value, digits)
	case u.kind == money:
		return u.moneyLabel(value, digits, among)
	}
	return u.write(u.round(value, digits))
}

// outOfReach writes zero, or a value that no scale suits.
func (u Unit) outOfReach(value float64, digits int) string {
	if value == 0 && u.kind == money {
		return u.inFull(0, 0)
	}
	if value == 0 { // of either sign
		return u.Attach("0")
	}
	return u.Attach(strconv.FormatFloat(value, 'g', digits, 64))
}

// Exact writes a finite value of a carried unit without rounding it. One that
// would need many digits in another scale stays in the metric's own.
func (u Unit) Exact(value float64) string {
	size := math.Abs(value)
	if !u.reaches(size) {
		return u.outOfReach(value, -1)
	}
	digits := pageDigits
	if u.onClock(u.base(size)) {
		digits = mostDigits
	}
	switch isShort := math.Abs(u.round(size, digits)-size) <= size*noise; {
	case u.kind == money && (!isShort || u.base(size) < thousandsFrom):
		return u.inFull(u.base(value), decimalsOf(u.base(value)))
	case isShort:
		return u.write(value)
	}
	return u.Attach(plain(value))
}

// Fixed writes a value of a carried unit by a metric's decimals setting. Money is in
// full. Other values may go to a larger scale than the metric's own, but not to a
// smaller one. With no decimals they keep two digits: 1,499 ms is not "1 s".
func (u Unit) Fixed(value float64, decimals int) string {
	base := u.base(words.RoundTo(math.Abs(value), decimals))
	if base == 0 {
		return u.Attach(words.Fixed(0, decimals))
	}
	if u.kind == money || !u.reaches(math.Abs(value)) || u.scaleOf(base).size <= u.own.size {
		return u.Attach(words.Fixed(value, decimals))
	}
	if u.onClock(base) {
		base = roundOnClock(base, pageDigits)
	}
	if u.onClock(base) { // unless it was rounded off the clock
		return signOfValue(value) + clock(base)
	}
	s := u.scaleOf(base)
	if decimals == 0 && base < 10*s.size {
		s = u.scales[u.scaleIndex(base)-1]
	}
	return u.attach(words.Fixed(u.base(value)/s.size, decimals), s)
}

// round keeps some significant digits of a value within reach, in the scale that
// suits it. Writing comes after, so that 999.96 MB becomes "1 GB".
func (u Unit) round(value float64, digits int) float64 {
	base := u.base(math.Abs(value))
	if u.onClock(base) {
		base = roundOnClock(base, digits)
	} else {
		s := u.scaleOf(base)
		number := base / s.size
		base = words.RoundTo(number, max(digits-words.WholeDigits(number), 0)) * s.size
	}
	return math.Copysign(base/u.own.size, value)
}

// write gives all the digits of a rounded value, in the scale that suits it.
func (u Unit) write(value float64) string {
	base := u.base(math.Abs(value))
	if u.onClock(base) {
		return signOfValue(value) + clock(base)
	}
	s := u.scaleOf(base)
	return u.attach(plain(u.base(value)/s.size), s)
}

func signOfValue(value float64) string {
	if value < 0 {
		return "-"
	}
	return ""
}
