package units

import (
	"math"
	"strings"

	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// Format writes a metric's values on a page. Its numbers have the unit only if
// that is carried; [Unit.Captioned] adds any other.
type Format struct {
	Unit     Unit
	Decimals kpi.Bound  // the metric's setting
	Measured bool       // the values are measurements, whose digits all count
	Target   kpi.Target // that rounding must not cross
}

// Number writes a value that stands alone.
func (f Format) Number(value float64) string {
	if !f.Unit.Carried() && !f.Decimals.Valid {
		return words.Number(value, f.Measured, f.Target)
	}
	decimals := words.Decimals([]float64{value}, f.Measured, f.Target)
	if f.Unit.kind == money && !f.Measured && math.Abs(value) >= 1 && !f.misleads(value, words.RoundTo(value, centDigits)) {
		decimals = min(decimals, centDigits)
	}
	return f.write(value, decimals)
}

// Captioned is [Format.Number] with the unit, whether or not that is carried.
func (f Format) Captioned(value float64) string { return f.Unit.Captioned(f.Number(value)) }

// InColumn writes a value of a table, given the decimals that suit its column in the
// metric's own scale. A measurement stays in that scale, so that it loses no digit,
// unless it is a duration of whole seconds.
func (f Format) InColumn(value float64, decimals int) string {
	u := f.Unit
	if !f.Measured || f.Decimals.Valid || !u.Carried() || u.kind == money {
		return f.write(value, decimals)
	}
	if decimals == 0 && u.own.size >= second && u.onClock(u.base(math.Abs(value))) {
		return u.write(value)
	}
	return u.Attach(words.Fixed(value, decimals))
}

// write uses the decimals in the metric's own scale. In another scale a value has
// four digits, or more if the target needs them.
func (f Format) write(value float64, decimals int) string {
	u, size := f.Unit, math.Abs(value)
	switch {
	case !u.Carried():
		return words.Fixed(value, int(f.Decimals.Or(float64(decimals))))
	case f.Decimals.Valid:
		return u.Fixed(value, int(f.Decimals.Value))
	case u.kind == money && u.own.size == 1:
		return u.inFull(value, decimals)
	case !u.reaches(size):
		return u.outOfReach(value, pageDigits)
	case u.staysOwn(size) && u.staysOwn(words.RoundTo(size, decimals)):
		return u.Attach(words.Fixed(value, decimals))
	}
	return f.rescaled(value)
}

// staysOwn reports whether the metric's own scale suits a size.
func (u Unit) staysOwn(size float64) bool {
	return u.scaleOf(u.base(size)) == u.own && !u.onClock(u.base(size))
}

func (f Format) rescaled(value float64) string {
	const withSeconds = 6
	u, digits := f.Unit, pageDigits
	if base := u.base(math.Abs(value)); f.Measured && u.onClock(base) && base >= hour {
		digits = withSeconds
	}
	for digits < allDigits && f.misleads(value, u.round(value, digits)) {
		digits++
	}
	rounded := u.round(value, digits)
	if amount := u.base(rounded); u.kind == money && math.Abs(amount) < 1000 {
		return u.inFull(amount, decimalsOf(amount))
	}
	return u.write(rounded)
}

// misleads reports whether rounding takes a value to the other side of the target.
func (f Format) misleads(value, rounded float64) bool {
	for _, bound := range []kpi.Bound{f.Target.Min, f.Target.Max} {
		if bound.Valid && math.Abs(rounded-bound.Value) <= math.Abs(rounded)*noise {
			rounded = bound.Value
		}
	}
	return f.Target.Met(rounded) != f.Target.Met(value)
}

// Headline is like [Format.Number], but shortens millions of money too.
func (f Format) Headline(value float64) string {
	if u, size := f.Unit, math.Abs(value); u.kind == money && !f.Decimals.Valid && size >= 1e6 && u.reaches(size) {
		return f.rescaled(value)
	}
	return f.Number(value)
}

// Cut parts a written value from the unit that follows it, for setting that in
// smaller type. "$1.2M" and "1 h 30 min" stay whole.
func (u Unit) Cut(written string) (number, unit string) {
	if !u.Carried() {
		return written, u.Caption()
	}
	if strings.Count(written, " ") > 1 {
		return written, ""
	}
	number, unit, _ = strings.Cut(written, " ")
	return number, unit
}

// Bound writes a target's bound without rounding it.
func (u Unit) Bound(bound kpi.Bound) string {
	if !u.Carried() {
		return bound.String()
	}
	return u.Exact(bound.Value)
}

// Target gives "at least $1.2M" or "1 to 5 kg" for a fixed target.
func (u Unit) Target(target kpi.Target) string { return u.Captioned(words.TargetWith(target, u.Bound)) }
