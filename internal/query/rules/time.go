package rules

import (
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// Calendar is the one in which a metric's times are read. Dates have no zone,
// so theirs is that of UTC.
func Calendar(metric kpi.Metric, zone *time.Location) kpi.Calendar {
	if metric.Dates {
		return kpi.Calendar{Zone: time.UTC}
	}
	return kpi.Calendar{Zone: zone}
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
	if period, closes := metric.PeriodEndingAt(newest); closes {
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
	if every.IsZero() && style == facets.Rank {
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
