package derive

import (
	"kpiserver/facets"
	"kpiserver/kpi"
)

// Shifter finds the time that a bucket is compared with, like for like.
type Shifter struct {
	Calendar kpi.Calendar
	Every    kpi.Period
	Shift    facets.Shift // which must fit Every
}

// Earlier takes a bucket and the part of it that counts, and returns the same part of
// the earlier bucket. Of a whole bucket, that is the whole earlier one.
func (s Shifter) Earlier(bucket, part kpi.Range) kpi.Range {
	if part.Empty() {
		return kpi.Range{}
	}
	by := s.period(bucket)
	if s.Every.Unit == kpi.All {
		return kpi.Range{From: s.Calendar.Add(part.From, -1, by), To: s.endBack(part.To, by)}
	}
	earlier := s.Calendar.Bucket(s.Calendar.Add(bucket.From, -1, by), s.Every)
	if s.Shift.Previous {
		earlier = s.Calendar.Bucket(bucket.From-1, s.Every)
	}
	moved := kpi.Range{From: earlier.From + (part.From - bucket.From), To: earlier.From + (part.To - bucket.From)}
	if s.Every.Unit >= kpi.Day && part != bucket {
		moved = kpi.Range{From: s.Calendar.Add(part.From, -1, by), To: s.endBack(part.To, by)}
	}
	if part.From == bucket.From {
		moved.From = earlier.From
	}
	if part.To == bucket.To {
		moved.To = earlier.To
	}
	return moved.Intersect(earlier)
}

// period is how far back a bucket goes. Weeks go back 52 for a year, so that they stay weeks.
func (s Shifter) period(bucket kpi.Range) kpi.Period {
	const weeksInYear = 52
	by := s.Shift.By
	switch {
	case s.Shift.Previous && s.Every.Unit == kpi.All:
		return s.lengthOf(bucket)
	case s.Shift.Previous:
		return s.Every
	case s.Every.Unit == kpi.Week && by.Unit == kpi.Year:
		return kpi.Period{Count: weeksInYear * by.Count, Unit: kpi.Week}
	}
	return by
}

// lengthOf counts a range in whole months or whole days if it has those, and else in seconds.
func (s Shifter) lengthOf(r kpi.Range) kpi.Period {
	for _, unit := range []kpi.Unit{kpi.Month, kpi.Day} {
		if length := kpi.One(unit).Length(); s.starts(r.From, unit) && s.starts(r.To, unit) {
			return kpi.Period{Count: int((r.Length() + length/2) / length), Unit: unit}
		}
	}
	return kpi.Period{Count: int(r.Length().Ceil(kpi.OneSecond) / kpi.OneSecond), Unit: kpi.Second}
}

func (s Shifter) starts(t kpi.Time, unit kpi.Unit) bool {
	return s.Calendar.Bucket(t, kpi.One(unit)).From == t
}

// endBack moves the end of a part. By months, a month's end stays one, and a day that the
// earlier month lacks ends with it: up to any time on 30 March is up to the end of February.
func (s Shifter) endBack(end kpi.Time, by kpi.Period) kpi.Time {
	if by.Unit < kpi.Month || s.Every.Unit == kpi.Day || s.starts(end, kpi.Month) {
		return s.Calendar.Add(end, -1, by)
	}
	lastDay := s.Calendar.Bucket(end-1, kpi.One(kpi.Day))
	earlierDay := s.Calendar.Bucket(s.Calendar.Add(lastDay.From, -1, by), kpi.One(kpi.Day))
	if end == lastDay.To || s.dayOfMonth(earlierDay.From) != s.dayOfMonth(lastDay.From) {
		return earlierDay.To
	}
	return s.Calendar.Add(end, -1, by)
}

func (s Shifter) dayOfMonth(t kpi.Time) int { return s.Calendar.Wall(t).UTC().Day() }
