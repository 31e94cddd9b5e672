package derive

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Timeline works out which time each value of a metric is of.
type Timeline struct {
	Calendar kpi.Calendar
	Every    kpi.Period
	Steps    rules.Steps
	Range    kpi.Range
	Buckets  kpi.Buckets // of Range

	Data kpi.Range // from the first measurement to latest
	Now  kpi.Time
	// Covers reports whether the data starts early enough for a time.
	Covers func(kpi.Range) bool
}

// Spans are the times that a series' values are of. An empty one has no value.
type Spans struct {
	// Lead is how many come before the first bucket's, for smoothing.
	Lead    int
	Current []kpi.Range
	Whole   []kpi.Range // as Current, as if the range cut no bucket
	Earlier []kpi.Range // nil unless the steps compare

	EarlierPartial []bool    // by bucket, so without the lead
	EarlierRange   kpi.Range // what the range as a whole is compared with
	// SettledFrom is the start of the first bucket that lacks nothing at its start.
	SettledFrom kpi.Time
}

// Spans returns them for all buckets.
func (t Timeline) Spans() Spans {
	buckets := t.lead()
	s := Spans{Lead: len(buckets)}
	for i := range t.Buckets.Len() {
		buckets = append(buckets, t.Buckets.At(i))
	}
	parts := make([]kpi.Range, len(buckets))
	for i, bucket := range buckets {
		parts[i] = bucket.Intersect(t.Range)
		if t.readsBack() {
			parts[i] = kpi.Range{From: bucket.From, To: min(bucket.To, t.Range.To)}
		}
	}
	s.Current, s.Whole = t.pooled(parts, s.Lead), t.pooled(buckets, s.Lead)
	s.SettledFrom = t.settledFrom(s)
	if !t.Steps.Compare.IsZero() {
		t.addEarlier(&s, buckets, parts)
	}
	return s
}

func (t Timeline) readsBack() bool {
	return t.Steps.Window > 1 || t.Steps.Smooth > 1 || !t.Steps.Reset.IsZero()
}

// lead returns the buckets before the first that smoothing takes, as far as there is data.
func (t Timeline) lead() []kpi.Range {
	if t.Buckets.Len() == 0 {
		return nil
	}
	var buckets []kpi.Range
	for end := t.Buckets.At(0).From; len(buckets) < t.Steps.Smooth-1 && end > t.Data.From; {
		bucket := t.Calendar.Bucket(end-1, t.Every)
		buckets, end = append(buckets, bucket), bucket.From
	}
	slices.Reverse(buckets)
	return buckets
}

// pooled takes the part that counts of each bucket, and extends it back over a window or a running total.
func (t Timeline) pooled(parts []kpi.Range, lead int) []kpi.Range {
	spans := slices.Clone(parts)
	start := kpi.MaxTime
	for i, part := range parts {
		if part.Empty() {
			continue
		}
		if i >= lead {
			start = min(start, part.From)
		}
		switch {
		case t.Steps.Window > 1:
			spans[i].From = t.back(t.Calendar.Bucket(part.From, t.Every).From, t.Steps.Window-1)
		case !t.Steps.Reset.IsZero():
			spans[i].From = t.Calendar.Bucket(part.To-1, t.Steps.Reset).From
		case t.Steps.As == facets.Running:
			spans[i].From = start
		}
	}
	return spans
}

// back returns the start of the bucket that lies some before the one that starts at a time.
func (t Timeline) back(start kpi.Time, count int) kpi.Time {
	length := t.Every.Length()
	if kpi.Time(count) >= (start-kpi.MinTime)/length {
		return kpi.MinTime
	}
	within := t.Calendar.Add(start, -count, t.Every)
	if length > kpi.OneHour && t.Every.Unit < kpi.Day { // such buckets go by the wall clock
		within = t.Calendar.Instant(t.Calendar.Wall(start) - kpi.Time(count)*length)
	}
	return t.Calendar.Bucket(within, t.Every).From
}

// settledFrom makes a window or a total to date partial if it reaches back before the data.
func (t Timeline) settledFrom(s Spans) kpi.Time {
	if !t.readsBack() {
		return t.Buckets.Settled().From
	}
	for i := range t.Buckets.Len() {
		needed := t.Buckets.At(i)
		if t.Steps.Window > 1 || !t.Steps.Reset.IsZero() {
			needed = s.Whole[s.Lead+i]
		}
		if t.Covers(needed) {
			return t.Buckets.At(i).From
		}
	}
	return kpi.MaxTime
}

// addEarlier compares a bucket only as far as the range, the present and the data reach.
func (t Timeline) addEarlier(s *Spans, buckets, parts []kpi.Range) {
	shifter := Shifter{Calendar: t.Calendar, Every: t.Every, Shift: t.Steps.Compare}
	earlier := make([]kpi.Range, len(parts))
	for i, part := range parts {
		part.To = min(part.To, t.Data.To)
		if t.Now > part.From { // a bucket that has not begun holds plans, which are whole
			part.To = min(part.To, t.Now)
		}
		earlier[i] = shifter.Earlier(buckets[i], part)
		if i >= s.Lead {
			s.EarlierRange = s.EarlierRange.Hull(earlier[i])
		}
	}
	s.Earlier = t.pooled(earlier, s.Lead)
	s.EarlierPartial = make([]bool, t.Buckets.Len())
	for i, span := range s.Earlier {
		if i >= s.Lead {
			s.EarlierPartial[i-s.Lead] = !span.Empty() && !t.Covers(span)
		}
		if span.To <= t.Data.From { // which a count would take for 0
			s.Earlier[i] = kpi.Range{}
		}
	}
}
