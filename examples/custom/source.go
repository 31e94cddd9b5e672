package main

import (
	"context"
	"math"
	"slices"
	"time"

	"kpiserver/dao"
	"kpiserver/kpi"
)

const metricKey = "daylight"

type city struct {
	kpi.Entity
	latitude float64 // in degrees north
}

// daylight is a dao.Source that computes its measurements. The DAO in front of
// it does the caching, and the commands do the arithmetic.
type daylight struct {
	cities []city
	days   kpi.Range
}

func newDaylight() daylight {
	newYear := func(year int) kpi.Time { return kpi.TimeOf(time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)) }
	return daylight{
		cities: []city{
			{kpi.Entity{Key: "tromso", Name: "Tromsø"}, 69.65},
			{kpi.Entity{Key: "quito", Name: "Quito"}, -0.22},
			{kpi.Entity{Key: "hobart", Name: "Hobart"}, -42.88},
		},
		days: kpi.Range{From: newYear(2024), To: newYear(2027)},
	}
}

// hours is how long the sun's centre is above the horizon, on a circular orbit.
func (c city) hours(day kpi.Time) float64 {
	const degree = math.Pi / 180
	declination := -23.44 * degree * math.Cos(2*math.Pi*float64(day.UTC().YearDay()+10)/365)
	return 24 / math.Pi * math.Acos(min(max(-math.Tan(c.latitude*degree)*math.Tan(declination), -1), 1))
}

// among returns the cities that have the metric and one of the keys; nil means all.
func (d daylight) among(metric string, keys []string) []city {
	return slices.DeleteFunc(slices.Clone(d.cities), func(c city) bool {
		return metric != metricKey || keys != nil && !slices.Contains(keys, c.Key)
	})
}

func (daylight) Metrics(context.Context) ([]kpi.Metric, error) {
	return []kpi.Metric{{Key: metricKey, Name: "Daylight", Unit: "h", Dates: true}}, nil
}

func (d daylight) Entities(context.Context) (entities []kpi.Entity, _ error) {
	for _, c := range d.cities {
		entities = append(entities, c.Entity)
	}
	return entities, nil
}

func (daylight) Groups(context.Context) ([]kpi.Group, error) {
	return []kpi.Group{{Classification: "hemisphere", Key: "North"}, {Classification: "hemisphere", Key: "South"}}, nil
}

func (d daylight) Members(_ context.Context, classification string) (members []dao.Membership, _ error) {
	if classification != "hemisphere" {
		return nil, nil
	}
	for _, c := range d.cities {
		member := dao.Membership{Group: "North", Entity: c.Key}
		if c.latitude < 0 {
			member.Group = "South"
		}
		members = append(members, member)
	}
	return members, nil
}

func (d daylight) Extents(_ context.Context, metric string, entities []string) (extents []dao.Extent, _ error) {
	for _, c := range d.among(metric, entities) {
		extents = append(extents, dao.Extent{Entity: c.Key, First: d.days.From, Last: d.days.To - kpi.OneDay})
	}
	return extents, nil
}

func (d daylight) NewestTimes(_ context.Context, metric, entity string, limit int) (times []kpi.Time, _ error) {
	if len(d.among(metric, []string{entity})) == 0 {
		return nil, nil
	}
	for day := d.days.To - kpi.OneDay; day >= d.days.From && len(times) < limit; day -= kpi.OneDay {
		times = append(times, day)
	}
	return times, nil
}

func (d daylight) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	span := selection.Range.Intersect(d.days)
	for _, c := range d.among(selection.Metric, selection.Entities) {
		for day := span.From.Ceil(kpi.OneDay); day < span.To && ctx.Err() == nil; day += kpi.OneDay {
			if err := emit(kpi.Measurement{Metric: metricKey, Entity: c.Key, Time: day, Value: c.hours(day), Weight: 1}); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}
