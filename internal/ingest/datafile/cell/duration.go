package cell

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Duration is a length of time as a cell spells it.
type Duration struct {
	Seconds  float64 // under the spelling TwoParts, as hours and minutes
	Spelling DurationSpelling
}

// DurationSpelling says how sure a duration is.
type DurationSpelling uint8

// The spellings.
const (
	OneUnit    DurationSpelling = iota // 5m, which may be metres or millions
	Units                              // 1h 30m, PT5M
	TwoParts                           // 1:30, which may also be minutes and seconds
	ThreeParts                         // 1:30:00, and 1:30.5, which leaves no doubt either
)

// ParseDuration reads 37:30:00, 1:30, 1 day, 2:00:00, 1.02:00:00, PT1H30M and 1h 30m.
func ParseDuration(text string) (Duration, bool) {
	const longest = 50
	unsigned, negative := strings.CutPrefix(text, "-")
	if unsigned == "" || len(text) > longest || !isDigit(unsigned[0]) && unsigned[0] != 'P' {
		return Duration{}, false
	}
	if days, clock, found := cutDays(text); found { // the sign is that of the days alone
		duration, ok := parseColons(clock)
		return Duration{Seconds: float64(days)*86400 + duration.Seconds, Spelling: ThreeParts}, ok
	}
	parse := parseUnits
	if strings.Contains(unsigned, ":") {
		parse = parseColons
	}
	duration, ok := parse(unsigned)
	if negative {
		duration.Seconds = -duration.Seconds
	}
	return duration, ok
}

// cutDays splits "2 days, 1:30:00" and "2 days 01:30:00".
func cutDays(text string) (days int, clock string, found bool) {
	count, clock, found := strings.Cut(text, " day")
	if !found || !strings.Contains(clock, ":") {
		return 0, "", false
	}
	days, err := strconv.Atoi(count)
	return days, strings.TrimLeft(clock, "s, +"), err == nil
}

func parseColons(text string) (Duration, bool) {
	first, rest, _ := strings.Cut(text, ":")
	second, third, hasThird := strings.Cut(rest, ":")
	lead := natural(first)
	if days, hours, dotted := strings.Cut(first, "."); dotted && hasThird && len(hours) == 2 && natural(days) >= 0 && natural(hours) >= 0 {
		lead = natural(days)*24 + natural(hours)
	}
	middle, ok := sexagesimal(second)
	switch {
	case lead < 0 || !ok:
		return Duration{}, false
	case hasThird:
		seconds, ok := sexagesimal(third)
		return Duration{Seconds: float64(lead)*3600 + middle*60 + seconds, Spelling: ThreeParts}, ok && len(second) == 2
	case len(second) > 2:
		return Duration{Seconds: float64(lead)*60 + middle, Spelling: ThreeParts}, true
	}
	return Duration{Seconds: float64(lead)*3600 + middle*60, Spelling: TwoParts}, true
}

// sexagesimal reads 00 to 59, with any decimals.
func sexagesimal(text string) (float64, bool) {
	if len(text) < 2 || twoDigits(text, 0) < 0 || len(text) > 2 && (text[2] != '.' && text[2] != ',' || natural(text[3:]) < 0) {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && value < 60
}

var (
	// isoDuration leaves out years and months, which have no fixed length.
	isoDuration = regexp.MustCompile(`^P(\d+D)?(?:T((?:[\d.]+[HMS])+))?$`)
	// unitNames shortens the units to those of time.ParseDuration, longer names first.
	unitNames = strings.NewReplacer(" ", "", "days", "d", "day", "d", "hours", "h", "hour", "h", "hrs", "h", "hr", "h",
		"minutes", "m", "minute", "m", "mins", "m", "min", "m", "seconds", "s", "second", "s", "secs", "s", "sec", "s")
	unitName = regexp.MustCompile(`\pL+`)
)

func parseUnits(text string) (Duration, bool) {
	spelling := OneUnit
	if parts := isoDuration.FindStringSubmatch(text); parts != nil {
		text, spelling = parts[1]+parts[2], Units
	}
	text = unitNames.Replace(strings.ToLower(text))
	if len(unitName.FindAllStringIndex(text, 2)) > 1 {
		spelling = Units
	}
	days := 0
	if count, rest, found := strings.Cut(text, "d"); found {
		days, text = natural(count), rest+"0s"
	}
	length, err := time.ParseDuration(text)
	return Duration{Seconds: float64(days)*86400 + length.Seconds(), Spelling: spelling}, err == nil && days >= 0
}
