package database

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"kpiserver/kpi"
)

// The lengths of a time's text up to the day and up to the second.
const (
	dateLength   = len("2006-01-02")
	secondLength = len("2006-01-02 15:04:05")
)

// FormatTime spells t in UTC as YYYY-MM-DD HH:MM:SS.ffffff.
func FormatTime(t kpi.Time) string {
	year, month, day := t.UTC().Date()
	micros := int(t - t.Floor(kpi.OneDay))
	seconds := micros / 1e6
	text := []byte("0000-00-00 00:00:00.000000")
	for _, field := range [...]struct{ end, value int }{
		{3, year}, {6, int(month)}, {9, day}, {12, seconds / 3600}, {15, seconds / 60 % 60}, {18, seconds % 60}, {25, micros % 1e6},
	} {
		for i, value := field.end, field.value; value > 0 && i >= 0; i, value = i-1, value/10 {
			text[i] = '0' + byte(value%10)
		}
	}
	return string(text)
}

// ShortestTime spells t in UTC without the zeros that it can do without. That
// sorts before every other spelling of t, and after those of earlier times.
func ShortestTime(t kpi.Time) string {
	text := FormatTime(t)
	if t%kpi.OneDay == 0 {
		return text[:dateLength]
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// StoredTime returns the value that the built-in schema holds for t.
func (e Engine) StoredTime(t kpi.Time, date bool) any {
	switch {
	case e == PostgreSQL:
		return t.UTC()
	case date:
		return FormatTime(t)[:dateLength]
	case t%kpi.OneSecond == 0:
		return FormatTime(t)[:secondLength]
	}
	return FormatTime(t)
}

// AllTime is the range of every time that can be stored.
func AllTime() kpi.Range { return kpi.Range{From: kpi.MinTime, To: kpi.MaxTime + 1} }

// Between returns the arguments of "time BETWEEN :first AND :last" in the
// built-in schema, for a range that is not empty and lies within [AllTime].
func (e Engine) Between(r kpi.Range) (first, last Argument) {
	if e == PostgreSQL {
		return Value("first", r.From.UTC()), Value("last", (r.To - 1).UTC())
	}
	return Value("first", ShortestTime(r.From)), Value("last", FormatTime(r.To-1))
}

// Clock is a time as a database spelt it.
type Clock struct {
	Time   kpi.Time // as if in UTC, unless Zoned
	Zoned  bool     // the text gave an offset, so Time is the true instant
	Offset kpi.Time // that the text gave
}

// ParseClock reads YYYY-MM-DD[ HH:MM[:SS[.fraction]][offset]], with a space or a T.
func ParseClock[T string | []byte](text T) (Clock, bool) {
	if len(text) < dateLength || text[4] != text[7] || text[4] != '-' && text[4] != '/' {
		return Clock{}, false
	}
	century, year, month, day := pair(text, 0), pair(text, 2), pair(text, 5), pair(text, 8)
	if century > 99 || year > 99 {
		return Clock{}, false
	}
	midnight, ok := midnightOf(century*100+year, month, day)
	if len(text) == dateLength || !ok {
		return Clock{Time: midnight}, ok
	}
	hour, minute, second, end := pair(text, 11), pair(text, 14), 0, len("2006-01-02 15:04")
	if hour > 23 || minute > 59 || text[13] != ':' || text[10] != ' ' && text[10] != 'T' {
		return Clock{}, false
	}
	if end < len(text) && text[end] == ':' {
		second, end = pair(text, end+1), secondLength
	}
	t := midnight + kpi.Time(hour*3600+minute*60+second)*kpi.OneSecond
	if end == secondLength && end < len(text) && text[end] == '.' {
		end++
		for unit := kpi.OneSecond / 10; end < len(text) && text[end]-'0' <= 9; end, unit = end+1, unit/10 {
			t += kpi.Time(text[end]-'0') * unit
		}
	}
	if end >= len(text) {
		return Clock{Time: t}, second <= 59
	}
	offset, ok := parseOffset(string(text[end:]))
	return Clock{Time: t - offset, Zoned: true, Offset: offset}, ok && second <= 59
}

// pair reads two digits, and gives more than 99 for anything else.
func pair[T string | []byte](text T, at int) int {
	if at+1 >= len(text) || text[at]-'0' > 9 || text[at+1]-'0' > 9 {
		return 100
	}
	return int(text[at]-'0')*10 + int(text[at+1]-'0')
}

// midnightOf counts years from March, which puts the leap day last.
func midnightOf(year, month, day int) (kpi.Time, bool) {
	if year < 1 || month < 1 || month > 12 || day < 1 ||
		day > 28 && day > time.Date(year, time.Month(month)+1, 0, 0, 0, 0, 0, time.UTC).Day() {
		return 0, false
	}
	if month <= 2 {
		year, month = year-1, month+12
	}
	const daysBefore1970 = 719469
	days := 365*year + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - daysBefore1970
	return kpi.Time(days) * kpi.OneDay, true
}

// parseOffset reads Z, UTC, +02, +0200 or +02:00, and ignores a zone's name after it.
func parseOffset(text string) (kpi.Time, bool) {
	text, _, _ = strings.Cut(strings.TrimSpace(text), " ")
	if text == "Z" || text == "UTC" {
		return 0, true
	}
	digits := strings.Replace(text, ":", "", 1)
	if len(digits) == len("+02") {
		digits += "00"
	}
	hours, minutes := pair(digits, 1), pair(digits, 3)
	if len(digits) != len("+0200") || hours > 23 || minutes > 59 {
		return 0, false
	}
	offset := kpi.Time(hours)*kpi.OneHour + kpi.Time(minutes)*kpi.OneMinute
	if digits[0] == '-' {
		return -offset, true
	}
	return offset, digits[0] == '+'
}

// ClockOf reads a driver's value for a column of times. A time.Time is zoned
// unless it is in time.UTC, which is where drivers put times that have no zone.
func ClockOf(value any) (Clock, error) {
	var clock Clock
	var ok bool
	switch v := value.(type) {
	case string:
		clock, ok = ParseClock(v)
	case []byte:
		clock, ok = ParseClock(v)
	case time.Time:
		clock, ok = Clock{Time: kpi.TimeOf(v), Zoned: v.Location() != time.UTC}, true
	}
	if !ok {
		return Clock{}, fmt.Errorf("%.40q is not a time such as 2020-03-15 or 2020-03-15 14:00:00", AsText(value))
	}
	return clock, nil
}

// GuessTimeFormat names the format of a mapping that suits all of a column's
// samples, or gives "" if they leave doubt.
func GuessTimeFormat(samples []any) string {
	guess := ""
	for _, sample := range samples {
		switch format := formatOf(AsText(sample)); {
		case format == "":
			return ""
		case guess == "" || guess == "date" && format == "datetime":
			guess = format
		case guess != format && (guess != "datetime" || format != "date"):
			return ""
		}
	}
	return guess
}

func formatOf(text string) string {
	if _, ok := ParseClock(text); ok && len(text) == dateLength {
		return "date"
	} else if ok {
		return "datetime"
	}
	n, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return ""
	}
	if day, err := time.Parse("20060102", text); err == nil && day.Year() >= 1800 && day.Year() < 2200 {
		return "yyyymmdd"
	}
	if year, err := time.Parse("2006", text); err == nil && year.Year() >= 1700 && year.Year() < 2200 {
		return "year"
	}
	// From 1980, as smaller numbers of milliseconds could be 202003151400, to next year.
	const earliest = 315532800
	latest := float64(time.Now().AddDate(1, 0, 0).Unix())
	for _, format := range []string{"unix", "unix_ms", "unix_us", "unix_ns"} {
		if n >= earliest && n <= latest {
			return format
		}
		n /= 1000
	}
	return ""
}
