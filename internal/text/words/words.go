// Package words writes times, ranges and numbers for people to read.
package words

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"kpiserver/kpi"
)

const dayLayout = "2 Jan 2006"

// Day gives "15 Mar 2020".
func Day(t kpi.Time, calendar kpi.Calendar) string { return calendar.Wall(t).UTC().Format(dayLayout) }

// Instant gives "15 Mar 2020 14:00", with seconds only if there are any.
func Instant(t kpi.Time, calendar kpi.Calendar) string {
	wall := calendar.Wall(t)
	if wall%kpi.OneMinute == 0 {
		return wall.UTC().Format(dayLayout + " 15:04")
	}
	return wall.UTC().Format(dayLayout + " 15:04:05.999999")
}

// Year names the one that holds t: "2025", or "2024/25" if years do not start in January.
func Year(t kpi.Time, calendar kpi.Calendar) string {
	year, month, _ := calendar.Wall(t).UTC().Date()
	if month < calendar.YearStart.Month() {
		year--
	}
	if calendar.YearStart.IsFiscal() {
		return fmt.Sprintf("%04d/%02d", year, (year+1)%100)
	}
	return fmt.Sprintf("%04d", year)
}

// Quarter gives "Q1" for the first three months of a year, wherever that starts.
func Quarter(t kpi.Time, calendar kpi.Calendar) string {
	months := int(calendar.Wall(t).UTC().Month()-calendar.YearStart.Month()+12) % 12
	return "Q" + strconv.Itoa(months/3+1)
}

// Range names a whole year, quarter, month or day as such, and any other
// range by its ends. The last day is included, and a last time of day is not.
func Range(r kpi.Range, calendar kpi.Calendar) string {
	from := calendar.Wall(r.From).UTC()
	isWhole := func(unit kpi.Unit) (whole, single bool) {
		first := calendar.Bucket(r.From, kpi.One(unit))
		return !r.Empty() && first.From == r.From && calendar.Bucket(r.To, kpi.One(unit)).From == r.To, first == r
	}
	if _, single := isWhole(kpi.Quarter); single {
		return Quarter(r.From, calendar) + " " + Year(r.From, calendar)
	}
	if whole, single := isWhole(kpi.Year); single {
		return Year(r.From, calendar)
	} else if whole {
		return Year(r.From, calendar) + " – " + Year(r.To-1, calendar)
	}
	for _, form := range []struct {
		unit   kpi.Unit
		layout string
	}{{kpi.Month, "Jan 2006"}, {kpi.Day, dayLayout}} {
		if whole, single := isWhole(form.unit); single {
			return from.Format(form.layout)
		} else if whole {
			return from.Format(form.layout) + " – " + calendar.Wall(r.To-1).UTC().Format(form.layout)
		}
	}
	return Instant(r.From, calendar) + " – " + strings.TrimPrefix(Instant(r.To, calendar), from.Format(dayLayout+" "))
}

// Count gives "1,234,567".
func Count[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Target gives "at least 99.5", "at most 200" or "10 to 20".
func Target(target kpi.Target) string { return TargetWith(target, kpi.Bound.String) }

// TargetWith is Target with a way to write its numbers. A bound that is a metric is written as it is named.
func TargetWith(target kpi.Target, number func(kpi.Bound) string) string {
	low, high := target.MinMetric, target.MaxMetric
	if target.Min.Valid {
		low = number(target.Min)
	}
	if target.Max.Valid {
		high = number(target.Max)
	}
	switch {
	case high == "":
		return "at least " + low
	case low == "":
		return "at most " + high
	}
	return low + " to " + high
}

// Ordinal gives "1st", "95th" or "99.9th".
func Ordinal(number float64) string {
	text, suffix := string(kpi.AppendNumber(nil, number)), "th"
	if whole := int(number); float64(whole) == number && whole%100/10 != 1 && whole%10 >= 1 && whole%10 <= 3 {
		suffix = [...]string{"st", "nd", "rd"}[whole%10-1]
	}
	return text + suffix
}

// Duration gives "30 s" or "1.5 s".
func Duration(d time.Duration) string { return string(kpi.AppendNumber(nil, d.Seconds())) + " s" }
