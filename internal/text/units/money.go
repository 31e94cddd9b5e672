package units

import (
	"slices"
	"strings"

	"golang.org/x/text/currency"

	"kpiserver/internal/text/words"
)

const (
	centDigits = 2
	// Money is written in thousands beside an amount this large.
	thousandsFrom = 1e5
)

func moneyScales() []scale {
	return []scale{{"", 1}, {"k", 1e3}, {"M", 1e6}, {"B", 1e9}, {"T", 1e12}}
}

// parseMoney reads a currency, alone or with a multiple on one side: "€", "USD millions" or "k€".
func parseMoney(text string) (Unit, bool) {
	const longest = 32
	if len(text) > longest {
		return Unit{}, false
	}
	if unit, ok := currencyOf(text); ok {
		return unit, true
	}
	for at := range text {
		before, after := strings.TrimRight(text[:at], " ,"), strings.Trim(text[at:], " ()")
		if unit, ok := currencyOf(before); ok && multipleAfter(after) > 0 {
			unit.own = unit.scaleOf(multipleAfter(after))
			return unit, true
		}
		if unit, ok := currencyOf(after); ok && multipleBefore(before) > 0 {
			unit.own = unit.scaleOf(multipleBefore(before))
			return unit, true
		}
	}
	return Unit{}, false
}

// currencyOf reads a sign, a name or an ISO 4217 code.
func currencyOf(text string) (Unit, bool) {
	unit := Unit{kind: money, sign: signOf(text)}
	if unit.sign == "" {
		if !isCode(text) {
			return Unit{}, false
		}
		unit.code = text
	}
	unit.scales = moneyScales()
	unit.own = unit.scales[0]
	return unit, true
}

// signOf is empty unless a currency has a well-known sign, and one that stands before the number.
func signOf(text string) string {
	switch text {
	case "$", "€", "£", "¥", "₹", "₩", "₽", "₺", "₪", "₱", "₦", "₴", "₫",
		"US$", "CA$", "C$", "AU$", "A$", "NZ$", "HK$", "S$", "MX$", "R$", "CN¥":
		return text
	}
	switch strings.ToUpper(text) {
	case "USD", "DOLLAR", "DOLLARS", "US DOLLARS":
		return "$"
	case "EUR", "EURO", "EUROS":
		return "€"
	case "GBP":
		if text == "GBp" { // pence
			return ""
		}
		return "£"
	case "JPY", "YEN":
		return "¥"
	case "CNY":
		return "CN¥"
	case "INR":
		return "₹"
	case "KRW":
		return "₩"
	case "CAD":
		return "CA$"
	case "AUD":
		return "A$"
	case "NZD":
		return "NZ$"
	case "HKD":
		return "HK$"
	case "MXN":
		return "MX$"
	case "BRL":
		return "R$"
	}
	return ""
}

// isCode reports whether text names a currency that follows its number.
func isCode(text string) bool {
	if slices.Contains([]string{"kr", "kr.", "zł", "Kč"}, text) {
		return true
	}
	code, err := currency.ParseISO(text)
	return err == nil && code.String() == text && code != currency.XXX
}

// multiple is the size that a word or letter stands for on either side of a currency, or 0.
func multiple(text string) float64 {
	if text == "M" {
		return 1e6
	}
	switch strings.TrimSuffix(strings.ToLower(text), "s") {
	case "k", "thousand", "000", "'000", "’000":
		return 1e3
	case "mn", "mio", "mio.", "million":
		return 1e6
	case "bn", "mrd", "mrd.", "billion":
		return 1e9
	case "tn", "trillion":
		return 1e12
	}
	return 0
}

// multipleBefore leaves out "T€", which is thousands in German, and "B$", which is a currency.
func multipleBefore(text string) float64 { return multiple(strings.TrimSuffix(text, " of")) }

func multipleAfter(text string) float64 {
	switch text {
	case "m":
		return 1e6
	case "B":
		return 1e9
	}
	return multiple(text)
}

// withCents keeps an amount from being written as "$12.5".
func withCents(decimals int) int {
	if decimals == 1 {
		return centDigits
	}
	return decimals
}

// inFull writes an amount of money without a multiple.
func (u Unit) inFull(amount float64, decimals int) string {
	return u.attach(words.Fixed(amount, withCents(decimals)), u.scales[0])
}

// moneyLabel writes an amount among others. It has cents if all are small and any
// has some, or if its digits reach that far.
func (u Unit) moneyLabel(value float64, digits int, among moneyColumn) string {
	size := u.base(max(value, -value))
	if among.largest >= thousandsFrom && size >= 999.5 && (size >= 1e6 || digits <= pageDigits) {
		return u.write(u.round(value, digits))
	}
	decimals := max(digits-words.WholeDigits(size), 0)
	switch {
	case size < 1 || digits > labelDigits:
	case among.largest < 100 && among.cents:
		return u.inFull(u.base(value), centDigits)
	default:
		decimals = 0
	}
	amount := words.RoundTo(u.base(value), withCents(decimals))
	return u.inFull(amount, decimalsOf(amount))
}

// moneyColumn describes amounts that are read side by side.
type moneyColumn struct {
	largest float64
	cents   bool // any has some
}

func (u Unit) moneyColumnOf(values []float64) moneyColumn {
	var column moneyColumn
	for _, value := range values {
		size := u.base(max(value, -value))
		column.largest = max(column.largest, size)
		column.cents = column.cents || decimalsOf(words.RoundTo(size, centDigits)) > 0
	}
	return column
}
