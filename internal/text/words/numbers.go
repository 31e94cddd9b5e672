package words

import (
	"math"
	"strconv"
	"strings"

	"kpiserver/kpi"
)

const (
	usualDigits  = 4 // significant ones, of a computed value
	mostDecimals = 9
)

// Decimals is how many decimals suit values that are read in one column. Exact
// values keep all that they have. Others keep four digits of the largest and
// two of the smallest, and more where rounding would land on a bound of the
// target or cross it. Values that are not finite are passed over.
func Decimals(values []float64, exact bool, target kpi.Target) int {
	largest, smallest, written := 0.0, math.Inf(1), 0
	for _, value := range values {
		if size := math.Abs(value); kpi.Finite(size) && size > 0 {
			largest, smallest, written = max(largest, size), min(smallest, size), max(written, decimalsOf(size))
		}
	}
	if exact || written == 0 {
		return written
	}
	decimals := max(usualDigits-WholeDigits(largest), 0)
	decimals = min(max(decimals, min(2-WholeDigits(smallest), decimals+2)), written)
	for _, value := range values {
		for decimals < written && misleads(value, decimals, target) {
			decimals++
		}
	}
	return decimals
}

// WholeDigits is 3 for 123, 0 for 0.5 and -1 for 0.05.
func WholeDigits(size float64) int { return int(math.Floor(math.Log10(size))) + 1 }

// decimalsOf ignores the noise of binary fractions, as in 0.1 + 0.2.
func decimalsOf(size float64) int {
	decimals := 0
	for ; decimals < mostDecimals; decimals++ {
		if math.Abs(RoundTo(size, decimals)-size) <= size*1e-14 {
			break
		}
	}
	return decimals
}

// RoundTo takes a half away from zero. A value that has no digits so far down stays as it is.
func RoundTo(value float64, decimals int) float64 {
	if math.Abs(value)*math.Pow10(decimals) >= 1e15 {
		return value
	}
	return math.Round(value*math.Pow10(decimals)) / math.Pow10(decimals)
}

func misleads(value float64, decimals int, target kpi.Target) bool {
	return kpi.Finite(value) && target.Met(RoundTo(value, decimals)) != target.Met(value)
}

// Fixed gives "-1,234.50", and rounds a half away from zero, as spreadsheets do.
// A value that would look like zero, or is too long to read, gets an exponent.
func Fixed(value float64, decimals int) string {
	size := math.Abs(value)
	rounded := RoundTo(size, decimals)
	if size >= 1e15 || size > 0 && rounded == 0 {
		return strconv.FormatFloat(value, 'g', usualDigits, 64)
	}
	text := strconv.FormatFloat(rounded, 'f', decimals, 64)
	point := strings.IndexByte(text, '.')
	if point < 0 {
		point = len(text)
	}
	for i := point - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	if value < 0 {
		return "-" + text
	}
	return text
}

// Number writes a value that stands alone, by the rules of [Decimals].
func Number(value float64, exact bool, target kpi.Target) string {
	decimals := Decimals([]float64{value}, exact, target)
	for decimals < mostDecimals && value < 100 && RoundTo(value, decimals) == 100 && decimalsOf(value) > decimals {
		decimals++ // 99.996% is not all
	}
	return Fixed(value, decimals)
}

// WithUnit gives "12 ms" or "99.5%".
func WithUnit(number, unit string) string {
	if unit == "" || unit == "%" {
		return number + unit
	}
	return number + " " + unit
}

// Plural gives "1 entity" or "1,200 entities".
func Plural[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count(n) + " " + many
}
