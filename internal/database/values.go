package database

import (
	"bytes"
	"cmp"
	"database/sql"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"kpiserver/kpi"
)

// AsText spells a value that a driver gave. Null is empty.
func AsText(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return v
	case []byte:
		return string(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case time.Time:
		return v.UTC().Format("2006-01-02 15:04:05.999999Z07:00")
	default:
		return fmt.Sprint(v)
	}
}

// IsEmpty reports whether a value that a driver gave is null or empty text.
func IsEmpty(value any) bool {
	switch v := value.(type) {
	case string:
		return v == ""
	case []byte:
		return len(v) == 0
	default:
		return v == nil
	}
}

// Text scans a column of any type as text. Null is empty.
type Text string

// Scan allocates nothing while the same text repeats.
func (t *Text) Scan(value any) error {
	if bytes, ok := value.([]byte); !ok || string(bytes) != string(*t) {
		*t = Text(AsText(value))
	}
	return nil
}

// Number scans a numeric column of any type, or text that spells a number. A
// TIME or an interval gives its seconds.
// Null and the [MissingWords] are absent.
type Number struct {
	Value   float64
	Present bool
}

// Scan implements sql.Scanner.
func (n *Number) Scan(value any) error {
	switch v := value.(type) {
	case float64:
		*n = Number{Value: v, Present: true}
	case nil:
		*n = Number{}
	case int64:
		*n = Number{Value: float64(v), Present: true}
	case bool:
		*n = Number{Present: true}
		if v {
			n.Value = 1
		}
	case []byte: // a DECIMAL, of which there may be millions
		if value, plain := parseDecimal(v); plain {
			*n = Number{Value: value, Present: true}
			return nil
		}
		return n.parse(string(v))
	case float32: // a stored 0.1 is meant as 0.1, not as 0.10000000149
		return n.parse(strconv.FormatFloat(float64(v), 'g', -1, 32))
	default:
		return n.parse(AsText(v))
	}
	return nil
}

// parseDecimal reads the likes of -123.45. With so few digits, both they and the power
// of ten are exact, so their quotient is what ParseFloat gives.
func parseDecimal(text []byte) (value float64, plain bool) {
	const mostDigits = 15
	unsigned, negative := bytes.CutPrefix(text, []byte("-"))
	whole, point := int64(0), -1
	for i, c := range unsigned {
		switch {
		case c-'0' <= 9:
			whole = whole*10 + int64(c-'0')
		case c == '.' && point < 0 && i > 0:
			point = i
		default:
			return 0, false
		}
	}
	if len(unsigned) == 0 || len(unsigned) > mostDigits {
		return 0, false
	}
	value = float64(whole)
	if point >= 0 {
		value /= math.Pow10(len(unsigned) - point - 1)
	}
	if negative {
		value = -value
	}
	return value, true
}

func (n *Number) parse(text string) error {
	text = strings.TrimSpace(text)
	switch value, err := strconv.ParseFloat(text, 64); {
	case err == nil || math.IsInf(value, 0):
		*n = Number{Value: value, Present: true}
	case slices.Contains(MissingWords(), strings.ToLower(text)):
		*n = Number{}
	default:
		return n.parseDuration(text)
	}
	return nil
}

// durationPattern matches 37:30:00, and PostgreSQL's 1 day -01:30:00.5.
var durationPattern = regexp.MustCompile(`^(?:([-+]?\d+) days? ?)?(?:([-+]?\d+):([0-5]\d):([0-5]\d(?:\.\d+)?))?$`)

func (n *Number) parseDuration(text string) error {
	match := durationPattern.FindStringSubmatch(text)
	if match == nil {
		return fmt.Errorf("%.40q is not a number", text)
	}
	var parts [4]float64
	for i := range parts {
		var err error
		parts[i], err = strconv.ParseFloat(cmp.Or(match[i+1], "0"), 64)
		if err != nil {
			return err
		}
	}
	days, hours, minutes, seconds := parts[0], parts[1], parts[2], parts[3]
	clock := math.Copysign(math.Abs(hours)*3600+minutes*60+seconds, hours) // -00 has a sign too
	*n = Number{Value: days*86400 + clock, Present: true}
	return nil
}

// MissingWords returns what a column of text holds where it has no number.
func MissingWords() []string {
	return []string{"", "-", "na", "n/a", "null", "none", "unknown", "unavailable"}
}

// Finite reports whether n can be a measurement's value.
func (n Number) Finite() bool { return n.Present && kpi.Finite(n.Value) }

// Weight is 1 for an absent number, and 0 for a negative or non-finite one.
func (n Number) Weight() float64 {
	switch {
	case !n.Present:
		return 1
	case n.Value > 0 && kpi.Finite(n.Value):
		return n.Value
	}
	return 0
}

// ScanTexts scans every column of a row as text.
func ScanTexts(row *sql.Rows) ([]string, error) {
	texts, err := row.Columns()
	if err != nil {
		return nil, err
	}
	texts = slices.Clone(texts)
	targets := make([]any, len(texts))
	for i := range texts {
		targets[i] = (*Text)(&texts[i])
	}
	return texts, row.Scan(targets...)
}
