// Package cell reads the text of one cell as a number, a time or a key, in the
// spellings that people and programs use. It never guesses: where a spelling
// has two meanings it gives both, or takes the convention as an argument.
package cell

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Set is a list of words that is built once and then only read.
type Set map[string]bool

// Words makes a set of the words that spaces separate.
func Words(list string) Set {
	set := Set{}
	for word := range strings.FieldsSeq(list) {
		set[Fold(word)] = true
	}
	return set
}

func isInvisible(r rune) bool {
	return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

// Trim takes spaces and invisible characters off both ends.
func Trim(text string) string {
	if IsTrimmed(text) {
		return text
	}
	return strings.TrimFunc(text, isInvisible)
}

// IsTrimmed is a quick test for text that Trim would leave as it is.
func IsTrimmed(text string) bool {
	return text == "" || isPrintable(text[0]) && isPrintable(text[len(text)-1])
}

func isPrintable(c byte) bool { return c-'!' <= '~'-'!' }

func isDigit(c byte) bool { return c-'0' <= 9 }

// Key is text as it is seen: composed, with one plain space between words.
// It shares no memory with text.
func Key(text string) string {
	if IsKey(text) {
		return strings.Clone(text)
	}
	return strings.Clone(norm.NFC.String(strings.Join(strings.FieldsFunc(text, isInvisible), " ")))
}

// IsKey is a quick test for text that Key would leave as it is. It accepts only ASCII.
func IsKey(text string) bool {
	for i := range len(text) {
		isInnerSpace := text[i] == ' ' && i > 0 && i < len(text)-1 && text[i-1] != ' '
		if !isPrintable(text[i]) && !isInnerSpace {
			return false
		}
	}
	return true
}

// Fold gives text in lower case and without accents, for looking words up.
func Fold(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

var missingWords = Words(`na n/a n.a. n.a n/d n.d. nd n/v n.v. k.a. s/d s.o. n.v.t. nan -nan nat null (null) <null> <na> \N
	nil none missing unknown undefined unavailable notavailable notapplicable nodata novalue blank (blank) empty tbd x
	inf +inf -inf infinity +infinity -infinity ∞ -∞
	#n/a #na #nv #n/d #div/0! #value! #ref! #num! #name? #null! #error! #wert! #valeur! #zahl! #bezug!`)

// IsMissing reports whether text is empty, a placeholder such as "--" or
// "***", or one of the usual words for no value.
func IsMissing(text string) bool {
	if text == "" {
		return true
	}
	if isDigit(text[0]) || len(text) > 20 {
		return false
	}
	return strings.Trim(text, "-–—−.…*?:_/$€£ ") == "" || missingWords[strings.ReplaceAll(Fold(text), " ", "")]
}

var units = Words(`% ‰ ° °c °f c° k degc degf celsius fahrenheit mm cm m km in inch inches ft mi mg g kg t lb lbs oz ml l gal
	m2 m3 km2 ha ns µs us ms s sec min h hr hrs hours days w kw mw gw wh kwh mwh gwh twh j kj mj kcal v mv kv ma hz khz mhz
	pa hpa kpa mbar bar psi mmhg inhg m/s km/h kmh mph kn kt rpm bpm ppm ppb db dbm lux lx kb mb gb tb kib mib gib bytes
	bps kbps mbps gbps w/m2 µg/m3 ug/m3 mg/m3 mg/l l/s l/min m3/s m3/h mm/h pcs`)

var currencies = Words(`usd eur gbp jpy cny chf cad aud nzd sek nok dkk pln czk huf inr brl mxn zar krw rub try
	us$ r$ a$ c$ ca$ au$ nz$ hk$ kr kr. zł kč fr. rs rs. 円 元`)

// IsUnit reports whether text is a currency or a common unit of measure.
func IsUnit(text string) bool { return isCurrency(text) || units[Fold(text)] }

func isCurrency(text string) bool {
	first, size := utf8.DecodeRuneInString(text)
	return size == len(text) && unicode.Is(unicode.Sc, first) || currencies[Fold(text)]
}
