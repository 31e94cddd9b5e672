package kpi

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Bound is a finite number that may be absent, as its zero value is.
type Bound struct {
	Value float64
	Valid bool
}

// BoundAt returns the bound at value.
func BoundAt(value float64) Bound { return Bound{Value: value, Valid: true} }

// Or returns the bound's value, or fallback if it is absent.
func (b Bound) Or(fallback float64) float64 {
	if b.Valid {
		return b.Value
	}
	return fallback
}

// String is empty for an absent bound.
func (b Bound) String() string {
	if !b.Valid {
		return ""
	}
	return string(AppendNumber(nil, b.Value))
}

// UnmarshalText reads a finite decimal number; empty text is an absent bound.
func (b *Bound) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*b = Bound{}
		return nil
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !Finite(value) {
		return errors.New("not a number")
	}
	*b = BoundAt(value)
	return nil
}

// Target is the values that a metric should have, both bounds included.
// The zero value is no target.
type Target struct {
	Min, Max Bound
	// MinMetric and MaxMetric name a metric whose values are the bound, in place of a number.
	MinMetric, MaxMetric string
}

// IsZero reports whether there is no bound that is a number.
func (t Target) IsZero() bool { return !t.Min.Valid && !t.Max.Valid }

// Varies reports whether a bound is a metric.
func (t Target) Varies() bool { return t.MinMetric != "" || t.MaxMetric != "" }

// Fixed returns the bounds that are numbers.
func (t Target) Fixed() Target { return Target{Min: t.Min, Max: t.Max} }

// Met reports whether value is within the target.
func (t Target) Met(value float64) bool {
	return value >= t.Min.Or(math.Inf(-1)) && value <= t.Max.Or(math.Inf(1))
}

// String gives "99.5..", "..200", "10..20" or "budget..", and nothing for no target.
func (t Target) String() string {
	if t == (Target{}) {
		return ""
	}
	return cmp.Or(t.MinMetric, t.Min.String()) + ".." + cmp.Or(t.MaxMetric, t.Max.String())
}

// readBound takes text with a letter for the key of a metric, unless it spells a number.
func readBound(text string) (bound Bound, metric string, ok bool) {
	if bound.UnmarshalText([]byte(text)) == nil {
		return bound, "", true
	}
	_, err := strconv.ParseFloat(text, 64)
	return Bound{}, text, errors.Is(err, strconv.ErrSyntax) && strings.ContainsFunc(text, unicode.IsLetter) && !strings.Contains(text, "..")
}

// UnmarshalText reads what String writes.
func (t *Target) UnmarshalText(text []byte) error {
	low, high, found := strings.Cut(string(text), "..")
	var parsed Target
	var lowOK, highOK bool
	parsed.Min, parsed.MinMetric, lowOK = readBound(low)
	parsed.Max, parsed.MaxMetric, highOK = readBound(high)
	if !found || strings.HasPrefix(high, ".") || !lowOK || !highOK || parsed == (Target{}) {
		return errors.New("not a range such as 99.5.., ..200 or 10..20, or one with a metric, such as budget..limit")
	}
	if err := parsed.validate(); err != nil {
		return err
	}
	*t = parsed
	return nil
}

func (t Target) validate() error {
	if !Finite(t.Min.Value) || !Finite(t.Max.Value) {
		return errors.New("a target's bounds must be finite numbers")
	}
	if t.Min.Valid && t.Max.Valid && t.Min.Value > t.Max.Value {
		return fmt.Errorf("the target's min, %s, is above its max, %s", t.Min, t.Max)
	}
	return nil
}
