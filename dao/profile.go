package dao

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/kpi"
)

// profile is what a sample tells of a metric. The sample depends on the data
// alone, so every request and every server infers the same.
type profile struct {
	cadence kpi.Period
	step    float64 // the mean microseconds from one measurement of a series to the next
}

func (profile) bytes() int64 { return 32 }

const (
	sampledSeries = 3
	sampledTimes  = 1000
)

// Cadence returns the metric's own cadence, or else one inferred from its
// measurements. That of dates is a day at least.
func (d *Dataset) Cadence(ctx context.Context) (kpi.Period, error) {
	cadence := d.Metric.Cadence
	if cadence.IsZero() {
		sample, err := d.profile(ctx)
		if err != nil {
			return kpi.Period{}, err
		}
		cadence = cmp.Or(sample.cadence, kpi.One(kpi.Minute))
	}
	if d.Metric.Dates && cadence.Length() < kpi.OneDay {
		return kpi.One(kpi.Day), nil
	}
	return cadence, nil
}

// Estimate guesses from a sample how many measurements the series have within
// a range. It can be far off.
func (d *Dataset) Estimate(ctx context.Context, series []Series, within kpi.Range) (float64, error) {
	profile, err := d.profile(ctx)
	if err != nil {
		return 0, err
	}
	return profile.estimate(series, within), nil
}

func (p profile) estimate(series []Series, within kpi.Range) float64 {
	covered := 0.0
	for _, one := range series {
		covered += float64(one.Extent.Intersect(within).Length())
	}
	return covered / p.step
}

func (d *Dataset) profile(ctx context.Context) (profile, error) {
	return related(ctx, d, []string{"profile", d.Metric.Key}, func(ctx context.Context, d *Dataset) (profile, error) {
		candidates, err := d.sampleCandidates(ctx)
		if err != nil {
			return profile{}, err
		}
		var samples [][]kpi.Time
		for _, series := range candidates[:min(len(candidates), sampledSeries)] {
			times, err := call(ctx, d, func(ctx context.Context, source Source) ([]kpi.Time, error) {
				return source.NewestTimes(ctx, d.Metric.Key, series.Key, sampledTimes)
			})
			if err != nil {
				return profile{}, err
			}
			samples = append(samples, slices.Sorted(slices.Values(times)))
		}
		return newProfile(samples, candidates), nil
	})
}

// sampleCandidates returns series to sample, the longest first. In a large
// source it looks at a few entities only, unless none of them will do.
func (d *Dataset) sampleCandidates(ctx context.Context) ([]Series, error) {
	var roster Roster
	var err error
	if len(d.generation.directory.names) > fewEntities {
		roster, err = d.RosterOf(ctx, d.generation.directory.lowestKeys(16))
	}
	if err == nil && !slices.ContainsFunc(roster.Series, func(s Series) bool { return s.Extent.Length() > 1 }) {
		roster, err = d.Roster(ctx)
	}
	return slices.SortedStableFunc(slices.Values(roster.Series), func(a, b Series) int {
		return cmp.Compare(b.Extent.Length(), a.Extent.Length())
	}), err
}

func newProfile(samples [][]kpi.Time, candidates []Series) profile {
	p := profile{cadence: kpi.InferCadence(samples...), step: float64(kpi.OneDay)}
	if p.cadence.IsZero() { // each series has one time only, but together they may have a rhythm
		firsts := make([]kpi.Time, len(candidates))
		for i, series := range candidates {
			firsts[i] = series.Extent.From
		}
		slices.Sort(firsts)
		p.cadence = kpi.InferCadence(firsts)
		return p
	}
	covered, steps := 0.0, 0
	for _, times := range samples {
		if len(times) > 1 {
			covered += float64(times[len(times)-1] - times[0])
			steps += len(times) - 1
		}
	}
	p.step = covered / float64(steps)
	return p
}
