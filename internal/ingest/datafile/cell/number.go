package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"kpiserver/kpi"
)

// Number is what a cell is worth under each decimal mark. A reading is NaN
// where the spelling rules that mark out: "1,5" has only Comma, "7" has the
// same in both, and "1,234" has two that differ.
type Number struct {
	Point, Comma float64
	Unit         string // a sign or unit written beside the digits; "12%" is 12 with the unit "%"
}

// With returns the reading under the decimal mark '.' or ',', which may be NaN.
func (n Number) With(mark byte) float64 {
	if mark == ',' {
		return n.Comma
	}
	return n.Point
}

// ParseNumber reads trimmed text. At least one reading of the result is finite.
func ParseNumber(text string) (Number, bool) {
	if number, ok := parsePlain(text); ok {
		return number, true
	}
	return parseDecorated(text)
}

// parsePlain is the quick way for a minus, digits and one mark. Up to 15 digits
// and their power of ten are exact, so one division rounds as strconv does.
func parsePlain(text string) (Number, bool) {
	sign := 1.0
	if text != "" && text[0] == '-' {
		sign, text = -1, text[1:]
	}
	var digits int64
	mark := -1
	for i := range len(text) {
		switch c := text[i]; {
		case isDigit(c):
			digits = digits*10 + int64(c-'0')
		case mark < 0 && (c == '.' || c == ','):
			mark = i
		default:
			return Number{}, false
		}
	}
	if text == "" || mark == len(text)-1 {
		return Number{}, false
	}
	if len(text) > 15 {
		return parseLong(text, sign, mark)
	}
	whole := sign * float64(digits)
	if mark < 0 {
		return Number{Point: whole, Comma: whole}, true
	}
	decimals, grouped := len(text)-mark-1, math.NaN()
	if decimals == 3 && mark >= 1 && mark <= 3 && text[0] != '0' {
		grouped = whole
	}
	if text[mark] == ',' {
		return Number{Point: grouped, Comma: whole / math.Pow10(decimals)}, true
	}
	return Number{Point: whole / math.Pow10(decimals), Comma: grouped}, true
}

func parseLong(text string, sign float64, mark int) (Number, bool) {
	if mark < 0 || text[mark] != '.' {
		return Number{}, false
	}
	value, err := strconv.ParseFloat(text, 64)
	return Number{Point: sign * value, Comma: math.NaN()}, err == nil
}

func parseDecorated(text string) (Number, bool) {
	const longest = 400 // the largest float, written out
	if len(text) > longest || !isASCII(text) && !normalizeDigits(&text) {
		return Number{}, false
	}
	start := strings.IndexAny(text, "0123456789")
	if start < 0 {
		return Number{}, false
	}
	if start > 0 && (text[start-1] == '.' || text[start-1] == ',') && !isCurrency(strings.TrimLeft(text[:start], "-(")) {
		start--
	}
	end := endOfDigits(text, start)
	sign, unit, ok := readAffixes(text[:start], text[end:])
	if !ok {
		return Number{}, false
	}
	digits := strings.TrimRight(text[start:end], " ")
	number := Number{Point: sign * readGrouped(digits, '.', ','), Comma: sign * readGrouped(digits, ',', '.'), Unit: unit}
	return number, kpi.Finite(number.Point) || kpi.Finite(number.Comma)
}

// normalizeDigits turns wide digits, typographic signs and narrow spaces into
// ASCII. It refuses a raised digit after a plain one: 10² is not 102.
func normalizeDigits(text *string) bool {
	for i, r := range *text {
		raised := r == '¹' || r == '²' || r == '³' || r >= '⁰' && r <= '₉'
		if raised && (i == 0 || !isLetter((*text)[i-1])) || r >= '①' && r <= '⓿' {
			return false
		}
	}
	*text = strings.Map(func(r rune) rune {
		switch r {
		case '−', '–', '‐':
			return '-'
		case '’':
			return '\''
		}
		return r
	}, norm.NFKC.String(*text))
	return true
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

// endOfDigits passes digits, marks and an exponent.
func endOfDigits(text string, at int) int {
	for at < len(text) && (isDigit(text[at]) || strings.IndexByte(".,' ", text[at]) >= 0) {
		at++
	}
	if at == len(text) || text[at]|0x20 != 'e' {
		return at
	}
	end := at + 1
	if end < len(text) && (text[end] == '+' || text[end] == '-') {
		end++
	}
	for end < len(text) && isDigit(text[end]) {
		end++
		at = end
	}
	return at
}

// readAffixes reads what stands around the digits: one sign, which may be
// accountants' brackets or a trailing minus, and one unit.
func readAffixes(before, after string) (sign float64, unit string, ok bool) {
	if before == "" && after == "" {
		return 1, "", true
	}
	minus := strings.Count(before, "-")
	if strings.Count(before, "(") == 1 && strings.Count(after, ")") == 1 {
		before, after = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1)
		minus++
	}
	if trimmed := strings.Trim(after, "-"); trimmed != after {
		minus += len(after) - len(trimmed)
		after = trimmed
	}
	if after == "m" || strings.EqualFold(after, "k") || after == " M" || after == " k" || after == "M" {
		return 0, "", false // thousands or millions, maybe
	}
	signs := minus + strings.Count(before, "+")
	before, after = strings.Trim(before, "+- "), strings.TrimSpace(after)
	sign = 1 - 2*float64(minus)
	switch {
	case signs > 1 || !utf8.ValidString(before+after):
		return 0, "", false
	case before == "":
		return sign, after, after == "" || IsUnit(after)
	}
	return sign, before, after == "" && (before == "%" || isCurrency(before))
}

// readGrouped gives NaN unless digits is well formed with this decimal mark.
func readGrouped(digits string, decimal, thousands byte) float64 {
	exponent := ""
	if at := strings.IndexAny(digits, "eE"); at >= 0 {
		digits, exponent = digits[:at], digits[at:]
	}
	whole, fraction, _ := strings.Cut(digits, string(decimal))
	if at := strings.IndexAny(whole, ".,' "); at >= 0 {
		mark := whole[at]
		if mark != thousands && mark != '\'' && mark != ' ' || exponent != "" || !wellGrouped(whole, mark) {
			return math.NaN()
		}
		whole = strings.ReplaceAll(whole, string(mark), "")
	}
	value, err := strconv.ParseFloat(whole+"."+fraction+exponent, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// wellGrouped accepts 1,234,567 and the Indian 12,34,567.
func wellGrouped(whole string, mark byte) bool {
	groups := strings.Split(whole, string(mark))
	first, last := groups[0], groups[len(groups)-1]
	if first == "" || len(first) > 3 || first[0] == '0' || len(last) != 3 {
		return false
	}
	for _, group := range groups[1 : len(groups)-1] {
		indian := len(group) == 2 && mark == ',' && len(first) <= 2
		if len(group) != len(groups[1]) || len(group) != 3 && !indian {
			return false
		}
	}
	return true
}
