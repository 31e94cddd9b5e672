package site

import (
	"context"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// inWeeksOf starts weeks on the day of a metric's dates, if those are weekly and all on one weekday.
func (v Visit) inWeeksOf(ctx context.Context, data *dao.Dataset, roster dao.Roster) (Visit, error) {
	if !data.Metric.Dates || roster.Extent.Empty() {
		return v, nil
	}
	day := roster.Extent.From.UTC().Weekday()
	if day == v.Base.WeekStart.Weekday() {
		return v, nil
	}
	for _, series := range roster.Series {
		if series.Extent.From.UTC().Weekday() != day || (series.Extent.To-1).UTC().Weekday() != day {
			return v, nil
		}
	}
	metric, err := data.Timed(ctx)
	if err != nil || metric.Cadence.Unit != kpi.Week || metric.Irregular {
		return v, err
	}
	return v.withWeekStart(kpi.WeekStartOn(day)), nil
}

// withWeekStart has periods and links use a start of the week. Zero leaves the server's.
func (v Visit) withWeekStart(start kpi.WeekStart) Visit {
	if start != 0 {
		v.Base.WeekStart, v.weekStart = start, start
	}
	return v
}
