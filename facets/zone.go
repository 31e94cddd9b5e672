package facets

import (
	"errors"
	"strings"
	"time"
)

// Zone is an IANA time zone. The zero value means that none is given.
type Zone struct {
	location *time.Location
}

// ZoneOf returns the zone of a location that was loaded by its IANA name.
func ZoneOf(location *time.Location) Zone { return Zone{location: location} }

// Or returns the zone, or fallback if none is given.
func (z Zone) Or(fallback *time.Location) *time.Location {
	if z.location == nil {
		return fallback
	}
	return z.location
}

// String is empty if no zone is given.
func (z Zone) String() string {
	if z.location == nil {
		return ""
	}
	return z.location.String()
}

// UnmarshalText refuses "Local" and its like, which differ between servers.
func (z *Zone) UnmarshalText(text []byte) error {
	name := strings.ReplaceAll(string(text), " ", "+") // an unescaped + arrives as a space
	location, err := time.LoadLocation(name)
	if err != nil || name == "Local" || name == "" || name[0] < 'A' || name[0] > 'Z' {
		return errors.New("not an IANA time zone")
	}
	z.location = location
	return nil
}
