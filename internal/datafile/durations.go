package datafile

import (
	"regexp"
	"slices"
	"strings"

	"kpiserver/internal/datafile/cell"
	"kpiserver/internal/datafile/table"
)

// holdsDurations tells lengths of time from times of day, which are written alike.
func (s *timeSearch) holdsDurations(c *column) bool {
	seconds := s.durations(c)
	switch {
	case len(seconds) == 0 || c.name.is(partWords[cell.Hour]):
		return false
	case c.name.is(clockWords):
		return !s.isBesideTime(c) && s.areShortAndUnordered(c, seconds)
	case namesInstant(c.name):
		return false
	}
	isTyped := slices.ContainsFunc(s.head, func(row table.Row) bool { return row.Type(c.index) == table.Duration })
	return isTyped || c.name.has(durationWords) || c.name.has(amountWords) && !s.isNeededAsClock(c) ||
		slices.Max(seconds) > 86400 || slices.Min(seconds) < 0 || s.areShortAndUnordered(c, seconds)
}

// namesInstant accepts "end time" and "hold start", but not "time in queue".
func namesInstant(n name) bool {
	isQualified := n.has(durationWords) || n.has(amountWords)
	return n.endsWith(instantWords) || n.has(instantWords) && !isQualified && !n.startsWith(clockWords)
}

// durations gives nil unless most of the column's first cells are durations.
func (l *layout) durations(c *column) []float64 {
	var seconds []float64
	texts := l.texts(c)
	for i, text := range texts {
		if duration, ok := cell.ParseDuration(text); ok {
			seconds = append(seconds, duration.Seconds)
		} else if (i+1-len(seconds))*2 > len(texts) {
			return nil
		}
	}
	return seconds
}

func (l *layout) isBesideTime(c *column) bool {
	return slices.ContainsFunc(l.time, func(date *column) bool { return c.index == date.index+1 || c.index == date.index-1 })
}

// areShortAndUnordered reports whether the cells, as times of day, would all lie in the small hours and follow no order.
func (s *timeSearch) areShortAndUnordered(c *column, seconds []float64) bool {
	const smallHours = 5 * 3600
	if slices.Max(seconds) >= smallHours || strings.Count(s.texts(c)[0], ":") != 2 {
		return false
	}
	rises, falls := 0, 0
	for i := 1; i < len(seconds); i++ {
		if seconds[i] > seconds[i-1] {
			rises++
		} else if seconds[i] < seconds[i-1] {
			falls++
		}
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(seconds))))
	return min(rises, falls)*4 >= len(seconds) && distinct*2 > len(seconds)
}

// isNeededAsClock reports whether a column beside the date is all that tells some rows apart, numbers aside.
func (s *timeSearch) isNeededAsClock(c *column) bool {
	if s.grain != dayGrain || !s.isBesideTime(c) || !c.name.has(clockWords) || c.name.has(notClockWords) {
		return false
	}
	keys := map[uint64]bool{}
	for i := range s.head {
		var key uint64
		for at, text := range s.head[i].Cells {
			isTime := at < len(s.columns) && s.columns[at].role == roleTime
			if isTime || at != c.index && !isNumber(text) {
				key = hash(key, text)
			}
		}
		keys[key] = true
	}
	return len(keys) < len(s.head)
}

var (
	minutesHint = regexp.MustCompile(`(?i)\bm+(in)?:s|\b(min|mins|minutes|pace|lap)\b`)
	hoursHint   = regexp.MustCompile(`(?i)\bh+:m|\b(h|hr|hrs|hours|stunden|heures|horas)\b`)
)

// twoPartUnit gives the seconds that the 1 of 1:30 stands for, or 0 if neither the header nor the other cells say.
func twoPartUnit(c *column) float64 {
	header := strings.ReplaceAll(c.header, "_", " ")
	switch {
	case minutesHint.MatchString(header):
		return 60
	case hoursHint.MatchString(header) && !strings.Contains(strings.ToLower(header), ":ss"):
		return 3600
	case c.cells.spelled.threeParts > 0 && c.cells.spelled.shortestThreeParts >= 3600: // 59:10 beside 1:02:00
		return 60
	}
	return 0
}
