package config

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"go.yaml.in/yaml/v4"

	"kpiserver/facets"
)

// These types read the same text from the file, a variable or a flag. Each is
// a pflag.Value.

// Duration is a positive length of time, such as 60s, 10m or 7d.
type Duration time.Duration

var wholeDays = regexp.MustCompile(`^(\d{1,4})([dw])$`)

// Set needs a unit. A day is 24 hours.
func (d *Duration) Set(text string) error {
	compact, hours := strings.ReplaceAll(text, " ", ""), time.Duration(1)
	if match := wholeDays.FindStringSubmatch(compact); match != nil { // which time.ParseDuration does not know
		compact, hours = match[1]+"h", 24
		if match[2] == "w" {
			hours = 7 * 24
		}
	}
	parsed, err := time.ParseDuration(compact)
	parsed *= hours
	if err != nil || parsed < time.Millisecond {
		return fmt.Errorf("%q is not a length of time such as 500ms, 60s, 10m, 24h or 7d", text)
	}
	*d = Duration(parsed)
	return nil
}

// UnmarshalYAML calls Set.
func (d *Duration) UnmarshalYAML(node *yaml.Node) error { return d.Set(node.Value) }

func (d Duration) String() string { return time.Duration(d).String() }

// Type names the value in a flag's help.
func (Duration) Type() string { return "duration" }

// Size is a number of bytes, such as 256MB or 1GiB.
type Size int64

// Set takes bytes if there is no unit.
func (s *Size) Set(text string) error {
	parsed, err := humanize.ParseBytes(text)
	if err != nil || parsed > math.MaxInt64/4 || strings.Contains(text, ",") {
		return fmt.Errorf("%q is not a size such as 256MB or 1.5GiB", text)
	}
	*s = Size(parsed)
	return nil
}

// UnmarshalYAML calls Set.
func (s *Size) UnmarshalYAML(node *yaml.Node) error { return s.Set(node.Value) }

func (s Size) String() string { return strings.ReplaceAll(humanize.Bytes(uint64(s)), " ", "") }

// Type names the value in a flag's help.
func (Size) Type() string { return "size" }

// Count is a positive whole number.
type Count int64

// UnmarshalYAML also takes 5_000_000 and 5e6.
func (c *Count) UnmarshalYAML(node *yaml.Node) error {
	parsed, err := strconv.ParseFloat(strings.ReplaceAll(node.Value, "_", ""), 64)
	if err != nil || parsed < 1 || parsed > 1e15 || parsed != math.Trunc(parsed) {
		return fmt.Errorf("%q is not a whole number from 1 up, such as 5000000", node.Value)
	}
	*c = Count(parsed)
	return nil
}

// Zone is an IANA time zone.
type Zone struct {
	facets.Zone
	given bool
}

// IsDefault reports whether z is UTC only because no zone was named.
func (z Zone) IsDefault() bool { return !z.given && z.Or(time.UTC) == time.UTC }

// Set refuses "Local", which differs between servers.
func (z *Zone) Set(text string) error {
	if err := z.UnmarshalText([]byte(text)); err != nil {
		return fmt.Errorf("%q is %w, such as Europe/Berlin or UTC", text, err)
	}
	z.given = true
	return nil
}

// UnmarshalYAML calls Set.
func (z *Zone) UnmarshalYAML(node *yaml.Node) error { return z.Set(node.Value) }

// Type names the value in a flag's help.
func (Zone) Type() string { return "zone" }
