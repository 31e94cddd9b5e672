package commands

import (
	"context"
	"iter"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Rollup gives one value for each calendar bucket and series. It serves every
// standard subject but values.
type Rollup struct{}

// Supports every grouping.
func (Rollup) Supports(f facets.Facets) bool {
	_, known := functionOf(f.Subject, kpi.Metric{})
	return known
}

// Run sets m.Rolled.
func (Rollup) Run(ctx context.Context, data *dao.Dataset, m *model.Model) error {
	j, err := newJob(ctx, data, m)
	if err != nil {
		return err
	}
	rolled := &model.Rolled{}
	if rolled.Statistic, err = statisticOf(m.Request, m.Metric); err != nil {
		return err
	}
	if rolled.Every, err = bucketSize(m); err != nil {
		return err
	}
	if err := j.reserve(ctx, rolled); err != nil {
		return err
	}
	var fits bool
	if rolled.Buckets, fits = m.Calendar().Buckets(m.Range, rolled.Every, j.clock.Now, m.Limits.Points); !fits {
		return tooManyPoints(m, rolled.Every, 1)
	}
	if err := j.arrange(ctx, rolled.Statistic); err != nil {
		return err
	}
	rolled.Read = func(count int) iter.Seq2[[]kpi.Aggregate, error] {
		return func(yield func([]kpi.Aggregate, error) bool) {
			count = min(count, len(j.series))
			if count*rolled.Buckets.Len() > m.Limits.Points {
				yield(nil, tooManyPoints(m, rolled.Every, count))
			} else if rolled.Every.Unit == kpi.All && j.ranked {
				j.replayOverall(count, yield)
			} else if err := j.fold(ctx, count, rolled.Statistic, rolled.Buckets, func(a []kpi.Aggregate) bool { return yield(a, nil) }); err != nil {
				yield(nil, err)
			}
		}
	}
	m.Rolled = rolled
	return nil
}

// reserve claims the memory for the result, and for the values of a percentile.
func (j *job) reserve(ctx context.Context, rolled *model.Rolled) error {
	const bytesPerPoint, bytesPerHeldValue = 32, 12
	series := len(j.series)
	if limit := j.model.Request.Limit; limit > 0 {
		series = min(series, limit)
	}
	buckets := int(j.model.Range.Length()/rolled.Every.Length()) + 1 // about; the bounds take memory themselves
	if buckets > 2*j.model.Limits.Points {
		return tooManyPoints(j.model, rolled.Every, 1)
	}
	bytes := min((series+2)*buckets, j.model.Limits.Points) * bytesPerPoint
	if rolled.Statistic.Function == kpi.Percentile && len(j.series) > 0 {
		largest := slices.MaxFunc(j.series, func(a, b pooled) int { return len(a.members) - len(b.members) })
		held, err := j.data.Estimate(ctx, largest.members, j.model.Range)
		if err != nil {
			return err
		}
		bytes += int(min(held, float64(j.model.Limits.PercentileValues))) * bytesPerHeldValue
	}
	return j.model.Memory.Reserve(int64(bytes))
}

func functionOf(subject facets.Subject, metric kpi.Metric) (function kpi.Function, known bool) {
	switch subject {
	case facets.Rollup:
		return metric.Function(), true
	case facets.Average:
		return kpi.Mean, true
	case facets.Sum:
		return kpi.Sum, true
	case facets.Min:
		return kpi.Min, true
	case facets.Max:
		return kpi.Max, true
	case facets.Count:
		return kpi.Count, true
	case facets.Median, facets.Percentile:
		return kpi.Percentile, true
	case facets.Compliance:
		return kpi.Compliance, true
	}
	return 0, false
}

func statisticOf(r facets.Request, metric kpi.Metric) (kpi.Statistic, error) {
	statistic := kpi.Statistic{Percent: 50, Target: metric.Target, EmptyIsZero: metric.EmptyIsZero}
	statistic.Function, _ = functionOf(r.Subject, metric)
	switch {
	case r.Subject == facets.Percentile && !r.Percent.Valid:
		return statistic, facets.Invalidf("p", "The subject percentile needs the parameter p, from 0 to 100. Try p=95.")
	case r.Subject == facets.Percentile:
		statistic.Percent = r.Percent.Value
	case r.Subject == facets.Compliance && metric.Target.IsZero():
		return statistic, facets.Invalidf("target",
			"The metric %q has no target, which compliance needs. Try target=99.5.. for a minimum, target=..200 for a maximum or target=10..20.", metric.Key)
	}
	return statistic, nil
}

// usualBuckets is the most buckets that a request without every gets.
const usualBuckets = 100

func bucketSize(m *model.Model) (kpi.Period, error) {
	every := m.Request.Every
	switch {
	case every.IsZero() && m.Request.Style == facets.Rank:
		return kpi.One(kpi.All), nil
	case every.IsZero():
		return m.Calendar().FinestPeriod(m.Range, m.Metric.Cadence, usualBuckets), nil
	case m.Metric.Dates && every.Unit < kpi.Day:
		return every, facets.Invalidf("every", "every=%s is finer than the metric %q, which has dates with no time of day. Try every=day.", every, m.Metric.Key)
	}
	return every, nil
}

func tooManyPoints(m *model.Model, every kpi.Period, series int) error {
	if series > m.Limits.Points {
		return facets.Invalidf("limit", "There are %s series, and one reply holds %s buckets × series (limits.points). Try limit=%d.",
			words.Count(series), words.Count(m.Limits.Points), min(100, m.Limits.Points))
	}
	fitting := m.Calendar().FinestPeriod(m.Range, every, m.Limits.Points/max(len(m.Series), series))
	return facets.Invalidf("every",
		"every=%s gives too many buckets: one reply holds %s buckets × series (limits.points). Try every=%s, a shorter range or fewer series.",
		every, words.Count(m.Limits.Points), fitting)
}
