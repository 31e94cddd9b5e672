package ticks

import (
	"math"
	"strconv"
	"strings"
)

const (
	minus        = "−"
	fewestDigits = 3 // of a rounded value
)

// decimal is digits × 10^exponent. Labels are written from it, never from a
// float, so that they are exact.
type decimal struct {
	digits   int64
	exponent int
}

// value is infinite beyond the range of floats.
func (d decimal) value() float64 {
	const exactPowers = 22 // that a float holds, so that one operation rounds rightly
	switch {
	case d.exponent >= 0 && d.exponent <= exactPowers:
		return float64(d.digits) * math.Pow10(d.exponent)
	case d.exponent < 0 && d.exponent >= -exactPowers:
		return float64(d.digits) / math.Pow10(-d.exponent)
	}
	value, err := strconv.ParseFloat(strconv.FormatInt(d.digits, 10)+"e"+strconv.Itoa(d.exponent), 64)
	if err != nil {
		return math.Copysign(math.Inf(1), float64(d.digits))
	}
	return value
}

// trimmed has no trailing zero in its digits.
func (d decimal) trimmed() decimal {
	for d.digits != 0 && d.digits%10 == 0 {
		d = decimal{d.digits / 10, d.exponent + 1}
	}
	return d
}

// notation is a way to write numbers: plainly, with a suffix or with an exponent.
type notation struct {
	scientific bool
	power      int // that the suffix stands for
}

// notationFor suits numbers up to size whose last digit is at 10^exponent.
func notationFor(size float64, exponent int) notation {
	const mostDecimals = 2
	if size >= 1e15 || size < 1e-5 {
		return notation{scientific: true}
	}
	power := 0
	for size >= 1e5 && size >= math.Pow10(power+3) {
		power += 3
	}
	if power-exponent > mostDecimals {
		return notation{}
	}
	return notation{power: power}
}

func (n notation) write(d decimal) string {
	switch {
	case d.digits == 0:
		return "0"
	case d.digits < 0:
		return minus + n.write(decimal{-d.digits, d.exponent})
	case n.scientific:
		d = d.trimmed()
		places := len(strconv.FormatInt(d.digits, 10)) - 1
		return plain(decimal{d.digits, -places}) + "e" + strings.Replace(strconv.Itoa(d.exponent+places), "-", minus, 1)
	case n.power > 0:
		return plain(decimal{d.digits, d.exponent - n.power}.trimmed()) + [...]string{"k", "M", "B", "T"}[n.power/3-1]
	}
	return plain(d)
}

// plain writes a positive number with commas between thousands.
func plain(d decimal) string {
	digits, decimals := strconv.FormatInt(d.digits, 10)+strings.Repeat("0", max(d.exponent, 0)), max(-d.exponent, 0)
	digits = strings.Repeat("0", max(decimals+1-len(digits), 0)) + digits
	text := make([]byte, 0, 32)
	for i, whole := 0, len(digits)-decimals; i < len(digits); i++ {
		if i == whole {
			text = append(text, '.')
		} else if i > 0 && i < whole && (whole-i)%3 == 0 {
			text = append(text, ',')
		}
		text = append(text, digits[i])
	}
	return string(text)
}

// shortest returns the fewest digits that read back as a finite value, or the
// value rounded to some significant digits if those are positive. A half goes away from zero.
func shortest(value float64, significant int) decimal {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(value), 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	roundsUp := false
	if significant > 0 && len(mantissa) > significant {
		mantissa, roundsUp = mantissa[:significant], mantissa[significant] >= '5'
	}
	d := decimal{wholeNumber(mantissa), int(wholeNumber(power[1:]))}
	if roundsUp {
		d.digits++
	}
	if power[0] == '-' {
		d.exponent = -d.exponent
	}
	if value < 0 {
		d.digits = -d.digits
	}
	d.exponent -= len(mantissa) - 1
	return d.trimmed()
}

func wholeNumber(digits string) (n int64) {
	for _, digit := range digits {
		n = n*10 + int64(digit-'0')
	}
	return n
}

// Exact writes a finite value without rounding it.
func Exact(value float64) string {
	d := shortest(value, 0)
	return notationFor(math.Abs(value), d.exponent).write(d)
}

// Rounded writes finite values that are read side by side: briefly, with the
// same decimals where their sizes allow, and with up to seven digits where
// fewer would make different values look the same.
func Rounded(values ...float64) []string {
	const most = 7
	for significant := fewestDigits; ; significant++ {
		labels, distinct := roundedTo(values, significant), true
		meanings := make(map[string]float64, len(values))
		for i, label := range labels {
			if other, seen := meanings[label]; seen && math.Abs(other-values[i]) > 1e-6*math.Abs(other) {
				distinct = false
			}
			meanings[label] = values[i]
		}
		if distinct || significant == most {
			return labels
		}
	}
}

func roundedTo(values []float64, significant int) []string {
	largest, decimals := 0.0, 0
	for _, value := range values {
		if value != 0 {
			largest = max(largest, math.Abs(value))
			decimals = max(decimals, -shortest(value, 12).exponent)
		}
	}
	if largest > 0 {
		// Shares such as 99.95 and readings such as 414.2 deserve a digit more.
		needed := significant - 1 - int(math.Floor(math.Log10(largest)))
		if largest >= 99 && largest < 1000 {
			needed++
		}
		decimals = min(decimals, max(needed, 0))
	}
	labels := make([]string, len(values))
	for i, value := range values {
		labels[i] = rounded(value, significant, decimals)
	}
	return labels
}

func rounded(value float64, significant, decimals int) string {
	size := math.Abs(value)
	if scaled := value * math.Pow10(decimals); size >= 1e-5 && size < 1e6 && math.Abs(scaled) >= 1 {
		return notation{}.write(decimal{int64(math.Round(scaled)), -decimals})
	}
	if size < 1e6 {
		significant = min(significant, 2+significant/4) // a small value among large ones
	}
	d := shortest(value, significant)
	size = math.Abs(d.value())
	return notationFor(size, int(math.Log10(min(max(size, 1), 1e15)))).write(d)
}

// Fixed writes finite values with so many decimals. One with more digits than a float holds is rounded as usual.
func Fixed(decimals int, values ...float64) []string {
	labels := make([]string, len(values))
	for i, value := range values {
		switch digits := math.Round(value * math.Pow10(decimals)); {
		case math.Abs(digits) >= 1e15:
			labels[i] = Rounded(value)[0]
		case digits < 0:
			labels[i] = minus + plain(decimal{int64(-digits), -decimals})
		default:
			labels[i] = plain(decimal{int64(digits), -decimals})
		}
	}
	return labels
}

// Brief is like [Rounded], but never takes more digits to tell values apart.
func Brief(values ...float64) []string { return roundedTo(values, fewestDigits) }
