package kpi

import (
	"iter"
	"slices"
)

// Buckets are the consecutive calendar periods that a range touches. The
// first and the last may reach beyond the range.
type Buckets struct {
	// The first buckets are all of one length, and take no memory. Often they are all.
	start, length Time
	even          int
	ends          []Time // of the others
	settled       Range  // what lies in the range and in the past

	listed []Range // in place of consecutive ones; see BucketsOf
}

// Buckets cuts r into periods, or returns false if that takes more than limit.
// The period must tile the calendar or be All. A bucket that ends after now
// is partial.
func (c Calendar) Buckets(r Range, period Period, now Time, limit int) (Buckets, bool) {
	buckets := Buckets{settled: Range{From: r.From, To: min(r.To, now)}}
	if r.Empty() {
		return buckets, true
	}
	if period.Unit == All {
		buckets.start, buckets.length, buckets.even = r.From, r.Length(), 1
		return buckets, limit >= 1
	}
	about := r.Length() / period.Length()
	if about-about/20-1 > Time(limit) { // months and days vary in length
		return Buckets{}, false
	}
	first := c.Bucket(r.From, period)
	buckets.start, buckets.length, buckets.even = first.From, first.Length(), 1
	for end := first.To; end < r.To; {
		end = c.Bucket(end, period).To
		if buckets.ends == nil && end == buckets.bound(buckets.even)+buckets.length {
			buckets.even++
		} else {
			buckets.ends = append(buckets.ends, end)
		}
	}
	return buckets, buckets.Len() <= limit
}

// BucketsBetween returns those between ascending bounds, of which there must be two or more. None is partial.
func BucketsBetween(bounds []Time) Buckets {
	all := Range{From: bounds[0], To: bounds[len(bounds)-1]}
	return Buckets{start: bounds[0], length: bounds[1] - bounds[0], even: 1, ends: slices.Clone(bounds[2:]), settled: all}
}

// BucketsOf returns buckets that may overlap, and need be in no order. All are partial
// until they are given what is settled. Index, Later and roll-ups are not for them.
func BucketsOf(periods []Range) Buckets { return Buckets{listed: slices.Clone(periods)} }

// Later returns the same buckets, each moved by a time.
func (b Buckets) Later(by Time) Buckets {
	if by == 0 {
		return b
	}
	b.start, b.ends, b.settled = b.start+by, slices.Clone(b.ends), b.settled.Later(by)
	for i := range b.ends {
		b.ends[i] += by
	}
	return b
}

// Settled is the time that a bucket must lie in so as not to be partial.
func (b Buckets) Settled() Range { return b.settled }

// WithSettled returns the same buckets, with those partial that reach beyond r.
func (b Buckets) WithSettled(r Range) Buckets {
	b.settled = r
	return b
}

// Len is the number of buckets.
func (b Buckets) Len() int { return b.even + len(b.ends) + len(b.listed) }

// bound is the start of bucket i, or the end of the last if i is Len.
func (b *Buckets) bound(i int) Time {
	if i <= b.even {
		return b.start + Time(i)*b.length
	}
	return b.ends[i-b.even-1]
}

// At returns the whole period of bucket i.
func (b Buckets) At(i int) Range {
	if b.listed != nil {
		return b.listed[i]
	}
	return Range{From: b.bound(i), To: b.bound(i + 1)}
}

// Partial reports whether the range cuts bucket i or the bucket has not ended.
func (b Buckets) Partial(i int) bool { return !b.settled.Covers(b.At(i)) }

// Settle returns the same buckets, with none partial for lack of the time in r.
// r must touch the range that they were cut from.
func (b Buckets) Settle(r Range) Buckets {
	b.settled = b.settled.Hull(r)
	return b
}

// IsLull reports whether a time without events, at one end of a bucket, is too short
// to suggest that the data lacks some. That is up to a tenth of the bucket and three
// days, or twelve days of a year, or the usual wait between irregular events.
func (m Metric) IsLull(quiet, bucket Range) bool {
	const longWeekend = 3 * OneDay
	longest := min(bucket.Length()/10, max(longWeekend, bucket.Length()/30))
	if m.Irregular {
		longest = max(longest, m.Cadence.Length())
	}
	return quiet.Length() <= longest
}

// Index returns the bucket that holds t: -1 before the first, Len after the last.
func (b Buckets) Index(t Time) int {
	if t < b.start || b.even == 0 {
		return -1
	} else if t < b.bound(b.even) {
		return int((t - b.start) / b.length)
	}
	ended, _ := slices.BinarySearch(b.ends, t+1)
	return b.even + ended
}

// FinestPeriod returns the finest of the named units, then of 2, 5, 10, 20…
// years, that is not finer than cadence and cuts r into at most limit buckets.
func (c Calendar) FinestPeriod(r Range, cadence Period, limit int) Period {
	for period := range roundPeriods() {
		if period.Length() < cadence.Length() {
			continue
		}
		if _, fits := c.Buckets(r, period, 0, limit); fits {
			return period
		}
	}
	return One(All)
}

func roundPeriods() iter.Seq[Period] {
	return func(yield func(Period) bool) {
		for unit := Minute; unit <= Year; unit++ {
			if !yield(One(unit)) {
				return
			}
		}
		for power := 1; power <= 1000; power *= 10 {
			for _, factor := range []int{2, 5, 10} {
				if !yield(Period{Count: factor * power, Unit: Year}) {
					return
				}
			}
		}
	}
}
