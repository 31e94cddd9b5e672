package site

import (
	"kpiserver/kpi"
	"kpiserver/model"
)

// EventEvery is the bucket size in which events show a course and not their noise. It
// is coarser for rare ones, as long as a few buckets remain.
func EventEvery(metric kpi.Metric, calendar kpi.Calendar, extent kpi.Range, rows float64) kpi.Period {
	const mostBuckets, fewestBuckets, fewestRows = 72, 5, 10
	bucketsOf := func(every kpi.Period) float64 { return float64(extent.Length()) / float64(every.Length()) }
	every := calendar.FinestPeriod(extent, metric.Cadence, mostBuckets)
	for unit := every.Unit + 1; unit <= kpi.Year; unit++ {
		if rows >= fewestRows*bucketsOf(every) || bucketsOf(kpi.One(unit)) < fewestBuckets {
			break
		}
		every = kpi.One(unit)
	}
	return every
}

// cardEvery is the period of a card of events: a bucket of its first view, from a day to a year.
func cardEvery(metric kpi.Metric, calendar kpi.Calendar, extent kpi.Range, rows float64) kpi.Period {
	return kpi.One(min(max(EventEvery(metric, calendar, extent, rows).Unit, kpi.Day), kpi.Year))
}

// endsEarly reports whether the rows stop well before the end of a standing's period, as
// those of an export do.
func endsEarly(s model.Standing) bool {
	if s.Metric.RunsToNow() || s.Metric.Cadence.Length() >= s.Every.Length() {
		return false
	}
	end := s.Newest
	if s.Metric.Dates {
		end += max(s.Metric.Cadence.Length(), kpi.OneDay)
	}
	return end < s.Period.To && !s.Metric.IsLull(kpi.Range{From: end, To: s.Period.To}, s.Period)
}
