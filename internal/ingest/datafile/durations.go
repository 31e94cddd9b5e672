package datafile

import (
	"regexp"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// holdsDurations tells lengths of time from times of day, which are written alike.
func (s *timeSearch) holdsDurations(c *column) bool {
	seconds := s.durations(c)
	if len(seconds) == 0 || c.name.is(partWords[cell.Hour]) {
		return false
	}
	const smallHours = 5 * 3600
	isShort := slices.Max(seconds) < smallHours && strings.Count(s.texts(c)[0], ":") == 2
	isTyped := slices.ContainsFunc(s.head, func(row table.Row) bool { return row.Type(c.index) == table.Duration })
	switch {
	case c.name.is(clockWords):
		return isShort && isScattered(seconds) && !s.isBesideTime(c)
	case namesInstant(c.name):
		return false
	case isTyped, c.name.has(durationWords), slices.Max(seconds) > 86400, slices.Min(seconds) < 0, isShort && isScattered(seconds):
		return true
	}
	isNamed := c.name.has(amountWords) || len(c.name) > 2 && c.name[0] == "time" && spanWords[c.name[1]]
	return (isNamed || isShort && slices.Min(seconds) < slices.Max(seconds)) && !s.actsAsClock(c, seconds)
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

// turns counts how often the values rise and fall from one row to the next.
func turns(seconds []float64) (rises, falls int) {
	for i := 1; i < len(seconds); i++ {
		if seconds[i] > seconds[i-1] {
			rises++
		} else if seconds[i] < seconds[i-1] {
			falls++
		}
	}
	return rises, falls
}

// isScattered reports whether the values follow no order and seldom repeat.
func isScattered(seconds []float64) bool {
	rises, falls := turns(seconds)
	distinct := len(slices.Compact(slices.Sorted(slices.Values(seconds))))
	return min(rises, falls)*4 >= len(seconds) && distinct*2 > len(seconds)
}

// actsAsClock reports whether a column that could complete the date runs
// through its rows in order, or is all that tells some of them apart, numbers aside.
func (s *timeSearch) actsAsClock(c *column, seconds []float64) bool {
	const longRun = 10
	if s.grain != dayGrain || !mayBeClock(c, s.isBesideTime(c)) || !s.datesRepeat() {
		return false
	}
	if rises, falls := turns(seconds); max(rises, falls) >= longRun*max(min(rises, falls), 1) {
		return true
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
