package facets

import (
	"errors"
	"strconv"

	"kpiserver/kpi"
)

// Shift is the value of compare: how far back the numbers are that others are held
// against. The zero value means that none is given.
type Shift struct {
	// Previous means the bucket before, or the range before if that is one bucket.
	Previous bool
	By       kpi.Period // otherwise
}

// IsZero reports whether no shift is given.
func (s Shift) IsZero() bool { return s == Shift{} }

// String gives "previous", "1y" or "52w".
func (s Shift) String() string {
	switch {
	case s.Previous:
		return "previous"
	case s.By.IsZero():
		return ""
	}
	return strconv.Itoa(s.By.Count) + string(s.By.Unit.Letter())
}

// UnmarshalText reads what String writes, and the names of units.
func (s *Shift) UnmarshalText(text []byte) error {
	const longest = 1000 * 366 * kpi.OneDay
	if string(text) == "previous" {
		*s = Shift{Previous: true}
		return nil
	}
	var by kpi.Period
	if by.UnmarshalText(text) != nil || by.Length() > longest {
		return errors.New("neither previous nor a shift such as 1y, 1M, 52w or 7d")
	}
	*s = Shift{By: by}
	return nil
}

// Transform is the value of as: what is shown in place of the values themselves.
type Transform string

// The transforms.
const (
	Share         Transform = "share"
	Running       Transform = "running"
	Index         Transform = "index"
	Change        Transform = "change"
	PercentChange Transform = "percent_change"
)

// IsChange reports whether it is one that compares.
func (t Transform) IsChange() bool { return t == Change || t == PercentChange }
