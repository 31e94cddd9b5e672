// Package units understands a metric's unit, and writes values in it for
// people: "$1.2M", "4.45 GB" or "1 h 30 min". Data types do not use it.
//
// Money, data and durations are carried: each number is written with its own
// sign or symbol, in the multiple that suits it. Any other unit is said once,
// as a caption, and its numbers are left as they are.
//
// Every value that goes in or comes out is in the metric's own unit.
package units

import (
	"math"
	"strings"

	"kpiserver/internal/text/words"
)

type kind int

const (
	unknown kind = iota
	percent
	money
	decimalData
	binaryData
	duration
)

// scale is one multiple of a unit, such as GB.
type scale struct {
	symbol string
	size   float64 // in the smallest scale
}

// Unit is what [Parse] makes of a unit's text. The zero Unit is none.
type Unit struct {
	text   string
	kind   kind
	scales []scale // ascending; nil unless the unit is carried
	own    scale   // that the metric's values are in

	sign, code string  // of money, before and after the number; one is empty
	clockEnd   float64 // of a duration: from a minute up to here, it is written in parts
}

// Parse never fails: what it does not know, or could misread, is an unknown unit.
func Parse(text string) Unit {
	spelling := strings.Join(strings.Fields(text), " ")
	for _, parse := range []func(string) (Unit, bool){parsePercent, parseDuration, parseData, parseMoney} {
		if unit, ok := parse(spelling); ok {
			unit.text = text
			return unit
		}
	}
	return Unit{text: text}
}

func parsePercent(text string) (Unit, bool) {
	switch strings.ToLower(text) {
	case "%", "percent", "per cent", "pct":
		return Unit{kind: percent}, true
	}
	return Unit{}, false
}

// Said is what a picture or page must still say of a unit: nothing if each number carries it.
func Said(text string) string {
	if Parse(text).Carried() {
		return ""
	}
	return text
}

// String is the text that was parsed.
func (u Unit) String() string { return u.text }

// IsPercent reports whether the unit is "%", however it is spelled.
func (u Unit) IsPercent() bool { return u.kind == percent }

// Carried reports whether each number is written with the unit.
func (u Unit) Carried() bool { return u.scales != nil }

// Caption is what remains to be said beside the numbers: nothing if they carry the unit.
func (u Unit) Caption() string {
	switch {
	case u.Carried():
		return ""
	case u.IsPercent():
		return "%"
	}
	return u.text
}

// Captioned ends a number, or a phrase such as "1 to 5", with the caption.
func (u Unit) Captioned(text string) string { return words.WithUnit(text, u.Caption()) }

// Attach gives a carried unit to a number that is written in the metric's own scale.
func (u Unit) Attach(number string) string {
	if !u.Carried() {
		return number
	}
	return u.attach(number, u.own)
}

// attach keeps a plus or minus in front of a currency's sign.
func (u Unit) attach(number string, s scale) string {
	if u.kind != money {
		return number + " " + s.symbol
	}
	digits := strings.TrimLeft(number, "+-−")
	return words.WithUnit(number[:len(number)-len(digits)]+u.sign+digits+s.symbol, u.code)
}

// base converts a value to the smallest scale.
func (u Unit) base(value float64) float64 { return value * u.own.size }

// reaches reports whether a size is neither too small nor too large for the scales.
func (u Unit) reaches(size float64) bool {
	const least, most = 1e-4, 1e9
	return u.Carried() && u.base(size) >= least && u.base(size) < most*u.scales[len(u.scales)-1].size
}

// noise is the share of a value that converting it may get wrong.
const noise = 1e-14

func atLeast(value, bound float64) bool { return value >= bound*(1-noise) }

// scaleIndex finds the largest scale of which a size, in the smallest, is at least one.
func (u Unit) scaleIndex(base float64) int {
	index := len(u.scales) - 1
	for index > 0 && !atLeast(base, u.scales[index].size) {
		index--
	}
	return index
}

func (u Unit) scaleOf(base float64) scale { return u.scales[u.scaleIndex(base)] }

// decimalsOf is how many decimals it takes to write a number, less the noise.
func decimalsOf(number float64) int {
	const most = 15
	decimals := 0
	for decimals < most && math.Abs(words.RoundTo(number, decimals)-number) > math.Abs(number)*noise {
		decimals++
	}
	return decimals
}

// plain writes a number with the decimals that it has.
func plain(number float64) string { return words.Fixed(number, decimalsOf(number)) }
