package dao

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// profile is what a sample tells of a metric. The sample depends on the data
// alone, so every request and every server infers the same.
type profile struct {
	cadence   kpi.Period
	irregular bool
	step      float64   // the mean microseconds from one measurement of a series to the next
	extent    kpi.Range // only for a table, all of whose rows count as one series
}

func (profile) bytes() int64 { return 64 }

const (
	sampledSeries = 3
	sampledTimes  = 1000
	// fewestTimes is how many different ones it takes to tell a cadence.
	fewestTimes = 8
)

// Cadence returns the metric's own cadence, or else one inferred from its
// measurements. That of dates is a day at least.
func (d *Dataset) Cadence(ctx context.Context) (kpi.Period, error) {
	metric, err := d.Timed(ctx)
	return metric.Cadence, err
}

// Timed returns the metric with its [Dataset.Cadence], and with whether it is irregular.
func (d *Dataset) Timed(ctx context.Context) (kpi.Metric, error) {
	if d.formula != nil {
		return d.timedFormula(ctx)
	}
	metric := d.Metric
	if metric.Cadence.IsZero() {
		sample, err := d.profile(ctx)
		if err != nil {
			return metric, err
		}
		metric.Cadence = cmp.Or(sample.cadence, kpi.One(kpi.Minute))
		metric.Irregular = sample.irregular
	}
	if metric.Dates && metric.Cadence.Length() < kpi.OneDay {
		metric.Cadence = kpi.One(kpi.Day)
	}
	return metric, nil
}

// Estimate guesses from a sample how many measurements the series have within
// a range. It can be far off.
func (d *Dataset) Estimate(ctx context.Context, series []Series, within kpi.Range) (float64, error) {
	if d.InTable() {
		return d.estimateInTable(ctx, series, within)
	}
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
	if d.InTable() {
		return d.tableProfile(ctx)
	}
	return related(ctx, d, []string{"profile", d.storedKey()}, func(ctx context.Context, d *Dataset) (profile, error) {
		candidates, err := d.sampleCandidates(ctx)
		if err != nil {
			return profile{}, err
		}
		var samples [][]kpi.Time
		for _, series := range candidates[:min(len(candidates), sampledSeries)] {
			times, err := d.sampleTimes(ctx, series)
			if err != nil {
				return profile{}, err
			}
			samples = append(samples, times)
		}
		return newProfile(samples, candidates), nil
	})
}

// sampleTimes returns a series' newest times in ascending order. Where many
// measurements share a time, it takes more of them.
func (d *Dataset) sampleTimes(ctx context.Context, series Series) ([]kpi.Time, error) {
	const growth, most = 16, 1 << 18
	var sample []kpi.Time
	for limit := sampledTimes; limit <= most; limit *= growth {
		times, err := call(ctx, d, func(ctx context.Context, source Source) ([]kpi.Time, error) {
			return source.NewestTimes(ctx, d.storedKey(), series.Key, limit)
		})
		if _, refused := errors.AsType[*facets.Problem](err); refused && sample != nil { // a capture may have the first call only
			break
		}
		if err != nil {
			return nil, err
		}
		sample = slices.Sorted(slices.Values(times))
		if len(sample) < limit || len(slices.Compact(slices.Clone(sample))) >= fewestTimes {
			break
		}
	}
	return sample, nil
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
		p.irregular = !kpi.KeepsCadence(p.cadence, firsts)
		return p
	}
	p.irregular = !kpi.KeepsCadence(p.cadence, samples...)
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
