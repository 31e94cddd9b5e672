package units

import (
	"math"
	"slices"
	"strings"
)

// Lengths of time, in nanoseconds.
const (
	second = 1e9
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour
)

func timeScales() []scale {
	return []scale{{"ns", 1}, {"µs", 1e3}, {"ms", 1e6}, {"s", second}, {"min", minute}, {"h", hour}, {"d", day}}
}

// timeScaleOf takes a symbol only in small letters, as "S" and "H" are other units. "m" is metres.
func timeScaleOf(text string) (scale, bool) {
	symbol := text
	switch strings.TrimSuffix(strings.ToLower(text), "s") {
	case "nanosecond", "nsec":
		symbol = "ns"
	case "microsecond", "usec", "µsec":
		symbol = "µs"
	case "millisecond", "msec":
		symbol = "ms"
	case "second", "sec":
		symbol = "s"
	case "minute", "min":
		symbol = "min"
	case "hour", "hr":
		symbol = "h"
	case "day":
		symbol = "d"
	}
	if text == "us" || text == "\u03bcs" { // with a Greek mu
		symbol = "µs"
	}
	scales := timeScales()
	at := slices.IndexFunc(scales, func(s scale) bool { return s.symbol == symbol })
	if at < 0 {
		return scale{}, false
	}
	return scales[at], true
}

func parseDuration(text string) (Unit, bool) {
	own, ok := timeScaleOf(text)
	if !ok {
		return Unit{}, false
	}
	unit := Unit{kind: duration, scales: timeScales(), own: own, clockEnd: 2 * day}
	switch own.size {
	case hour: // often hours of work, of which a day does not have 24
		unit.scales, unit.clockEnd = unit.scales[:len(unit.scales)-1], day
	case day:
		unit.clockEnd = day
	}
	return unit, true
}

// onClock reports whether a size, in the smallest scale, is written in parts.
func (u Unit) onClock(base float64) bool {
	return u.kind == duration && atLeast(base, minute) && !atLeast(base, u.clockEnd)
}

// roundOnClock keeps two parts for up to four digits, and more beyond that.
func roundOnClock(nanoseconds float64, digits int) float64 {
	const twoParts, threeParts = 4, 6 // digits
	step := second / math.Pow10(max(digits-twoParts, 0))
	switch {
	case nanoseconds >= hour && digits <= twoParts:
		step = minute
	case nanoseconds >= hour:
		step = second / math.Pow10(max(digits-threeParts, 0))
	}
	return math.Round(nanoseconds/step) * step
}

// clock gives "1 h 30 min", "2 min 5.5 s" or "45 s".
func clock(nanoseconds float64) string {
	nanoseconds = math.Round(nanoseconds)
	hours := math.Floor(nanoseconds / hour)
	minutes := math.Floor(math.Mod(nanoseconds, hour) / minute)
	seconds := math.Mod(nanoseconds, minute) / second
	var parts []string
	if hours > 0 {
		parts = append(parts, plain(hours)+" h")
	}
	if minutes > 0 || hours > 0 && seconds > 0 {
		parts = append(parts, plain(minutes)+" min")
	}
	if seconds > 0 {
		parts = append(parts, plain(seconds)+" s")
	}
	return strings.Join(parts, " ")
}
