package words

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"kpiserver/kpi"
)

// Span is [Range] without what both ends share: "2 – 8 Mar 2020".
func Span(r kpi.Range, calendar kpi.Calendar) string {
	text := Range(r, calendar)
	from, to, found := strings.Cut(text, " – ")
	if !found {
		return text
	}
	if strings.Contains(text, ":") {
		if calendar.Bucket(r.From, kpi.One(kpi.Day)).To == r.To {
			return from + " – 24:00"
		}
		return text
	}
	return Between(from, to)
}

// Between joins two different dates, and leaves out of the first the words that both end in.
func Between(from, to string) string {
	first, last := strings.Fields(from), strings.Fields(to)
	for len(first) > 1 && first[len(first)-1] == last[len(first)-1] {
		first = first[:len(first)-1]
	}
	return strings.Join(first, " ") + " – " + to
}

// Moment names the time of a measurement: its [Day] if it has a date, else its [Instant].
func Moment(t kpi.Time, dates bool, calendar kpi.Calendar) string {
	if dates {
		return Day(t, calendar)
	}
	return Instant(t, calendar)
}

// Age gives "5 minutes ago" or "3 years ago". For dates both times are
// midnights, and it can give "today" and "yesterday".
func Age(then, now kpi.Time, dates bool) string {
	age := now - then
	switch {
	case dates && age == 0:
		return "today"
	case dates && age == kpi.OneDay:
		return "yesterday"
	case age < -kpi.OneMinute:
		return "in the future"
	}
	for _, unit := range []kpi.Unit{kpi.Year, kpi.Month, kpi.Day, kpi.Hour} {
		if length := kpi.One(unit).Length(); age >= 2*length {
			return Plural(int64((age+length/2)/length), unit.String(), unit.String()+"s") + " ago"
		}
	}
	if age < kpi.OneMinute {
		return "just now"
	}
	return Plural(int64(age/kpi.OneMinute), "minute", "minutes") + " ago"
}

// Capital puts the first letter in upper case.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if first == utf8.RuneError {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}
