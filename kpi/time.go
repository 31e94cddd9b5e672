package kpi

import "time"

// Time is an instant, in microseconds since 1970-01-01T00:00:00Z. A calendar
// date is held as the midnight that starts it in UTC; [Metric.Dates] says
// which of the two a metric has.
type Time int64

// Fixed lengths of time, for arithmetic on [Time].
const (
	OneSecond Time = 1_000_000
	OneMinute      = 60 * OneSecond
	OneHour        = 60 * OneMinute
	OneDay         = 24 * OneHour
)

// The years 1 to 9999, which every format and database can spell.
const (
	MinTime Time = -62135596800 * OneSecond
	MaxTime Time = 253402300800*OneSecond - 1
)

// TimeOf drops what t holds beyond the microsecond.
func TimeOf(t time.Time) Time { return Time(t.UnixMicro()) }

// In returns t on the clock of zone.
func (t Time) In(zone *time.Location) time.Time { return time.UnixMicro(int64(t)).In(zone) }

// UTC returns t in UTC.
func (t Time) UTC() time.Time { return t.In(time.UTC) }

// Floor rounds down to a multiple of step, before 1970 too.
func (t Time) Floor(step Time) Time {
	rest := t % step
	if rest < 0 {
		rest += step
	}
	return t - rest
}

// Ceil rounds up to a multiple of step.
func (t Time) Ceil(step Time) Time { return (t + step - 1).Floor(step) }

// Range is the time from From up to, but not including, To.
type Range struct {
	From, To Time
}

// Empty reports whether r holds no instant.
func (r Range) Empty() bool { return r.To <= r.From }

// Length is 0 for an empty range.
func (r Range) Length() Time { return max(r.To-r.From, 0) }

// Contains reports whether t lies in r.
func (r Range) Contains(t Time) bool { return r.From <= t && t < r.To }

// Covers reports whether all of other lies in r.
func (r Range) Covers(other Range) bool { return r.From <= other.From && other.To <= r.To }

// Intersect returns the time that lies in both, which may be empty.
func (r Range) Intersect(other Range) Range {
	return Range{From: max(r.From, other.From), To: min(r.To, other.To)}
}

// Hull returns the shortest range that covers both. An empty one adds nothing.
func (r Range) Hull(other Range) Range {
	switch {
	case r.Empty():
		return other
	case other.Empty():
		return r
	}
	return Range{From: min(r.From, other.From), To: max(r.To, other.To)}
}

// Later returns the range with both ends moved by a time.
func (r Range) Later(by Time) Range { return Range{From: r.From + by, To: r.To + by} }
