package inspect

import (
	"slices"
	"strconv"

	"kpiserver/internal/text/suggest"
)

// hasClockType is true of SQL's TIME, which holds either a time of day or a duration.
func (c *column) hasClockType() bool { return clockType.MatchString(c.typeName) }

// holdsDurations tells a length of time from a time of day, in a column of the type TIME.
func (c *column) holdsDurations() bool {
	const earlyHours = 5 // few times of day are all before this hour
	hours := 0
	for _, text := range c.samples {
		parts := clockText.FindStringSubmatch(text)
		if parts == nil {
			return false
		}
		hour, err := strconv.Atoi(parts[2])
		if err != nil {
			return false
		}
		if parts[1] == "-" {
			hour = 24
		}
		if text != "24:00:00" { // the end of a day
			hours = max(hours, hour)
		}
	}
	switch words := c.words(); {
	case c.isInUniqueKey():
		return false
	case hours >= 24:
		return true
	case timeOfDayName.MatchString(words):
		return false
	case durationName.MatchString(words):
		return true
	}
	const enoughRows = 20 // that durations are not in order by chance
	ticks := len(c.samples) >= enoughRows && slices.IsSorted(c.samples[:enoughRows])
	return hours < earlyHours && !ticks
}

// settleClocks forgets what was read of TIME columns that hold no durations.
// SQLite lets such a column hold whole times, which count if there are no others.
func (t *table) settleClocks() {
	hasOtherTimes := t.first(func(c *column) bool { return c.timeFormat != "" && !c.hasClockType() }) != nil
	for _, c := range t.where((*column).hasClockType) {
		if !c.duration && (c.timeFormat == "" || hasOtherTimes) {
			c.profile = profile{}
		}
	}
}

// plainValues leaves out TIME columns, which have no say in a table's shape, unless they are all that it has.
func (p *plan) plainValues() []*column {
	plain := slices.DeleteFunc(slices.Clone(p.values), (*column).hasClockType)
	if len(plain) == 0 {
		return p.values
	}
	return plain
}

func (p *plan) noteDurations() {
	var names []string
	for _, c := range p.values {
		if c.duration {
			names = append(names, c.name)
		}
	}
	if len(names) > 0 {
		p.notes = append(p.notes, "Durations, which are read as seconds: "+suggest.List(names)+".")
	}
}
