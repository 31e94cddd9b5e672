package stepstest

import "time"

// The reference shares no code with the product: it has the package time, and loops.

// span runs from one time up to another.
type span struct{ from, to time.Time }

func (s span) empty() bool { return !s.from.Before(s.to) }

func (s span) has(t time.Time) bool { return !t.Before(s.from) && t.Before(s.to) }

func earliest(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

type calendar struct {
	zone      *time.Location
	weekStart time.Weekday
	yearStart time.Month
}

func monthsIn(unit string) int { return map[string]int{"month": 1, "quarter": 3, "year": 12}[unit] }

// bucket returns the one that holds a time. The zones here change their clocks on the hour, after midnight.
func (c calendar) bucket(t time.Time, unit string) span {
	t = t.In(c.zone)
	start := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, c.zone)
	switch unit {
	case "hour":
		start = t.Add(-time.Duration(t.Minute())*time.Minute - time.Duration(t.Second())*time.Second - time.Duration(t.Nanosecond()))
		return span{start, start.Add(time.Hour)}
	case "6h":
		at := func(hour int) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), hour, 0, 0, 0, c.zone) }
		return span{at(t.Hour() / 6 * 6), at(t.Hour()/6*6 + 6)}
	case "day":
		return span{start, start.AddDate(0, 0, 1)}
	case "week":
		for start.Weekday() != c.weekStart {
			start = start.AddDate(0, 0, -1)
		}
		return span{start, start.AddDate(0, 0, 7)}
	}
	start = start.AddDate(0, 0, 1-start.Day())
	for (int(start.Month()-c.yearStart)+12)%monthsIn(unit) != 0 {
		start = start.AddDate(0, -1, 0)
	}
	return span{start, start.AddDate(0, monthsIn(unit), 0)}
}

func (c calendar) before(bucket span, unit string, count int) span {
	for range count {
		bucket = c.bucket(bucket.from.Add(-time.Second), unit)
	}
	return bucket
}

// shift is some months or some days.
type shift struct{ months, days int }

// back keeps the time of day. It takes the last day for one that the month lacks, and then says so.
func (c calendar) back(t time.Time, by shift) (moved time.Time, lacking bool) {
	t = t.In(c.zone)
	month := time.Date(t.Year(), t.Month()-time.Month(by.months), 1, 12, 0, 0, 0, c.zone)
	day := min(t.Day(), month.AddDate(0, 1, -1).Day())
	return time.Date(month.Year(), month.Month(), day-by.days, t.Hour(), t.Minute(), t.Second(), 0, c.zone), day != t.Day()
}

// samePart returns what a part of a bucket is compared with.
func (c calendar) samePart(bucket, part span, unit string, by shift, previous bool) span {
	start, _ := c.back(bucket.from, by)
	whole := c.bucket(start, unit)
	if previous {
		whole = c.before(bucket, unit, 1)
	}
	same := whole
	if unit == "hour" || unit == "6h" {
		same = span{whole.from.Add(part.from.Sub(bucket.from)), whole.from.Add(part.to.Sub(bucket.from))}
	} else {
		same.from, _ = c.back(part.from, by)
		same.to = c.endBack(part.to, unit, by)
	}
	if part.from.Equal(bucket.from) {
		same.from = whole.from
	}
	if part.to.Equal(bucket.to) {
		same.to = whole.to
	}
	return span{latest(same.from, whole.from), earliest(same.to, whole.to)}
}

func (c calendar) endBack(end time.Time, unit string, by shift) time.Time {
	moved, _ := c.back(end, by)
	if by.months == 0 || unit == "day" || c.bucket(end, "month").from.Equal(end) {
		return moved
	}
	day := c.bucket(end.Add(-time.Second), "day")
	earlierDay, lacking := c.back(day.from, by)
	if lacking || end.Equal(day.to) {
		return c.bucket(earlierDay, "day").to
	}
	return moved
}
