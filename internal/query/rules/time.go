package rules

import (
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// Calendar is the one in which a metric's times are read, given the one that was asked for.
// Dates have no zone, so theirs is in UTC.
func Calendar(metric kpi.Metric, asked kpi.Calendar) kpi.Calendar {
	if metric.Dates {
		asked.Zone = time.UTC
	}
	return asked
}

// EndsAtTimes reports whether a statistic takes a time for the end of what was measured. A
// measurement on a bound then counts in the bucket before, and the data ends with the newest.
func EndsAtTimes(metric kpi.Metric, function kpi.Function) bool {
	return metric.MarksEnd || function == kpi.Increase && !metric.Dates
}

// Present is now among a metric's times. Which date it is depends on the zone.
func Present(metric kpi.Metric, zone *time.Location, now kpi.Time) kpi.Time {
	if metric.Dates {
		return kpi.Calendar{Zone: zone}.Wall(now)
	}
	return now
}

// Latest is one cadence after the newest measurement. A figure that stands for
// the period which it closes ends with that period: those up to 31 December
// must not bring an empty January with them. Irregular events stand for no period,
// and end with the newest one's day at the latest.
func Latest(metric kpi.Metric, calendar kpi.Calendar, newest kpi.Time) kpi.Time {
	if period, closes := calendar.PeriodEndingAt(metric, newest); closes {
		return period.To
	}
	if metric.Cadence.Unit == kpi.All {
		return newest + 1
	}
	latest := min(calendar.Add(newest, 1, metric.Cadence), kpi.MaxTime+1)
	if metric.Irregular {
		return min(latest, calendar.Bucket(newest, kpi.One(kpi.Day)).To)
	}
	return latest
}

// AskedEvery is the bucket size that a style and the parameter every ask for
// together. It is zero if that is left to [DefaultEvery].
func AskedEvery(style facets.Style, every kpi.Period) kpi.Period {
	if style == facets.Scorecard || every.IsZero() && style == facets.Rank {
		return kpi.One(kpi.All)
	}
	return every
}

// DefaultEvery is the finest round bucket size that suits the metric's cadence
// and gives at most 100 buckets.
func DefaultEvery(metric kpi.Metric, calendar kpi.Calendar, within kpi.Range) kpi.Period {
	const mostBuckets = 100
	return calendar.FinestPeriod(within, metric.Cadence, mostBuckets)
}

// StartBefore is the start of what was measured up to a time that marks its end.
// An irregular event took no known time, and starts with its day at the earliest.
func StartBefore(metric kpi.Metric, calendar kpi.Calendar, end kpi.Time) kpi.Time {
	day := calendar.Bucket(end-1, kpi.One(kpi.Day))
	if metric.Cadence.Unit == kpi.All {
		return day.From
	}
	start := max(calendar.Add(end, -1, metric.Cadence), kpi.MinTime)
	if metric.Irregular {
		return max(start, day.From)
	}
	return start
}
