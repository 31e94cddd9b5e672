package kpi

import (
	"time"
	_ "time/tzdata" // zones must work on a machine that has no zone files
)

// Calendar does arithmetic on the wall clock of one zone. A reading of that
// clock is passed as the Time at which a clock in UTC reads the same.
// The zero value is the calendar of UTC.
type Calendar struct {
	Zone      *time.Location
	WeekStart WeekStart
	YearStart YearStart // also moves quarters, and other multiples of a month
}

// Offset is how far the wall clock is ahead of UTC at t.
func (c Calendar) Offset(t Time) Time {
	if c.Zone == nil || c.Zone == time.UTC {
		return 0
	}
	_, seconds := t.In(c.Zone).Zone()
	return Time(seconds) * OneSecond
}

// Wall returns what the wall clock reads at t.
func (c Calendar) Wall(t Time) Time { return t + c.Offset(t) }

// Instants returns when the wall clock reads wall. The two are the same, except
// in an hour that is repeated or skipped: there, before reads it by the offset
// that held until the change, and after by the new one. shown is false if it is skipped.
func (c Calendar) Instants(wall Time) (before, after Time, shown bool) {
	const beyondAnyOffset = 26 * OneHour
	before = wall - c.Offset(wall-beyondAnyOffset)
	after = wall - c.Offset(wall+beyondAnyOffset)
	if before == after {
		return before, after, true
	}
	switch beforeShown, afterShown := c.Wall(before) == wall, c.Wall(after) == wall; {
	case beforeShown == afterShown:
		return before, after, beforeShown
	case beforeShown:
		return before, before, true
	default:
		return after, after, true
	}
}

// Instant returns the first instant at which the wall clock reads wall or
// later: the earlier one of a repeated hour, and the jump over a skipped one.
func (c Calendar) Instant(wall Time) Time {
	before, after, shown := c.Instants(wall)
	if shown {
		return before
	}
	return c.shiftBetween(after, before)
}

// shiftBetween finds the instant in (early, late] at which the offset changes.
// It searches, as time.Time.ZoneBounds also reports bounds where nothing changes.
func (c Calendar) shiftBetween(early, late Time) Time {
	offset := c.Offset(early)
	for late-early > 1 {
		if middle := early + (late-early)/2; c.Offset(middle) == offset {
			early = middle
		} else {
			late = middle
		}
	}
	return late
}

// Add moves t by n periods. Hours and finer units are elapsed time; days and
// coarser ones keep the time of day, and 31 January plus a month is the last
// day of February.
func (c Calendar) Add(t Time, n int, period Period) Time {
	if period.Unit < Day || n == 0 {
		return t + Time(n)*period.Length()
	}
	return c.Instant(addOnWall(c.Wall(t), n, period))
}

func addOnWall(wall Time, n int, period Period) Time {
	if period.months() == 0 {
		return wall + Time(n)*period.Length()
	}
	year, month, day := wall.UTC().Date()
	first := time.Date(year, month+time.Month(n*period.months()), 1, 0, 0, 0, 0, time.UTC)
	day = min(day, first.AddDate(0, 1, -1).Day())
	return TimeOf(first) + Time(day-1)*OneDay + (wall - wall.Floor(OneDay))
}

func (c Calendar) floorOnWall(wall Time, period Period) Time {
	const firstSunday = 3 * OneDay
	switch months := Time(period.months()); {
	case months > 0:
		year, month, _ := wall.UTC().Date()
		first := c.YearStart.Month()
		sinceYearZero := Time(year*12 + int(month-first)).Floor(months)
		return TimeOf(time.Date(0, first+time.Month(sinceYearZero), 1, 0, 0, 0, 0, time.UTC))
	case period.Unit == Week:
		start := firstSunday + Time(c.WeekStart.Weekday())*OneDay
		return (wall - start).Floor(period.Length()) + start
	default:
		return wall.Floor(period.Length())
	}
}

// Bucket returns the calendar bucket that holds t. The period must tile the
// calendar and not be All.
//
// When the clock is set back, buckets of up to an hour repeat, each as a
// bucket of its own, and longer ones grow.
func (c Calendar) Bucket(t Time, period Period) Range {
	if step := period.Length(); step <= OneHour {
		return Range{From: c.clockBucketStart(t, step), To: c.clockBucketEnd(t, step)}
	}
	wall := c.floorOnWall(c.Wall(t), period)
	bucket := Range{To: c.Instant(wall)}
	for bucket.To <= t { // more than once if the clock was set back into the bucket before
		wall = addOnWall(wall, 1, period)
		bucket = Range{From: bucket.To, To: c.Instant(wall)}
	}
	return bucket
}

func (c Calendar) clockBucketStart(t, step Time) Time {
	offset := c.Offset(t)
	start := (t + offset).Floor(step) - offset
	if c.Offset(start) == offset {
		return start
	}
	shift := c.shiftBetween(start, t)
	if c.shiftStartsBucket(shift, step) {
		return shift
	}
	return c.clockBucketStart(shift-1, step)
}

func (c Calendar) clockBucketEnd(t, step Time) Time {
	offset := c.Offset(t)
	end := (t + offset).Floor(step) + step - offset
	if c.Offset(end) == offset {
		return end
	}
	shift := c.shiftBetween(t, end)
	if c.shiftStartsBucket(shift, step) {
		return shift
	}
	return c.clockBucketEnd(shift, step)
}

func (c Calendar) shiftStartsBucket(shift, step Time) bool {
	wall := c.Wall(shift)
	return wall.Floor(step) == wall || wall.Floor(step) != c.Wall(shift-1).Floor(step)
}
