package facets

import (
	"errors"
	"strings"
)

// Baseline is the value of baseline: one period, or the time from one moment to
// another. The zero value means that none is given.
type Baseline struct {
	From, To Moment
}

// IsZero reports whether no baseline is given.
func (b Baseline) IsZero() bool { return b.From.IsZero() }

// String gives "2023" or "2023-01..2024-06".
func (b Baseline) String() string {
	if b.From.text == b.To.text {
		return b.From.text
	}
	return b.From.text + ".." + b.To.text
}

// UnmarshalText reads what String writes.
func (b *Baseline) UnmarshalText(text []byte) error {
	from, to, isPair := strings.Cut(string(text), "..")
	if !isPair {
		to = from
	}
	var parsed Baseline
	err := errors.Join(parsed.From.UnmarshalText([]byte(from)), parsed.To.UnmarshalText([]byte(to)))
	if err != nil || parsed.From.text == parsed.To.text && parsed.From.whole == 0 {
		return errors.New("neither a period such as 2023 nor two times with .. between them")
	}
	*b = parsed
	return nil
}
