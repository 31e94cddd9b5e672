package query

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// cutBuckets sets the answer's buckets, if its subject has any. It claims memory
// first, as their bounds take some too.
func (a *Answer) cutBuckets(ctx context.Context, q Question) error {
	if q.frame != nil {
		a.Every, a.Buckets = q.frame.every, q.frame.buckets
		bytes, err := a.resultBytes(ctx, 0, 0)
		return cmp.Or(err, a.limits.Reserve(bytes))
	}
	if err := rules.Check(q.Subject, q.Percent, q.Every, a.Metric); err != nil || q.Subject == facets.Values {
		return err
	}
	a.Every = q.Every
	if a.Every.IsZero() {
		a.Every = rules.DefaultEvery(a.Metric, a.clock.Calendar, a.Range)
	}
	about := int(a.Range.Length()/a.Every.Length()) + 1
	if about > 2*a.limits.Points { // surely too many, so do not wait for memory
		return a.tooManyPoints(1, 1)
	}
	bytes, err := a.resultBytes(ctx, about, q.Limit)
	if err != nil {
		return err
	}
	if err := a.limits.Reserve(bytes); err != nil {
		return err
	}
	buckets, fits := a.clock.Calendar.Buckets(a.Range, a.Every, a.clock.Now, a.limits.Points)
	if !fits {
		return a.tooManyPoints(1, 1)
	}
	a.Buckets = buckets
	return nil
}

// resultBytes is about the memory for the result, and for the values that a percentile holds.
func (a *Answer) resultBytes(ctx context.Context, buckets, limit int) (int64, error) {
	series := len(a.Series)
	if limit > 0 {
		series = min(series, limit)
	}
	bytes := a.pointBytes(series, buckets)
	if a.Statistic.Function != kpi.Percentile || len(a.Series) == 0 {
		return bytes, nil
	}
	largest := slices.MaxFunc(a.Series, func(a, b Series) int { return len(a.Members) - len(b.Members) })
	held, err := a.data.Estimate(ctx, largest.Members, a.Range)
	return bytes + int64(min(held, float64(a.limits.PercentileValues)))*bytesPerHeldValue, err
}

const bytesPerHeldValue = 12

func (a *Answer) pointBytes(series, buckets int) int64 {
	const bytesPerPoint = 32
	const working = 2 // the bounds and the running totals each take about as much as a series
	return int64(min((series+working)*buckets, a.limits.Points)) * bytesPerPoint
}

// wholeRange is the answer's range as one bucket, or none if it is empty.
func (a *Answer) wholeRange() kpi.Buckets { return a.oneBucket(a.Range) }

func (a *Answer) oneBucket(within kpi.Range) kpi.Buckets {
	whole, _ := a.clock.Calendar.Buckets(within, kpi.One(kpi.All), a.clock.Now, 1) // one bucket always fits
	return whole
}

// tooManyPoints refuses to read so many series, and suggests a bucket size that fits all.
func (a *Answer) tooManyPoints(series, all int) error {
	most := a.limits.Points
	if series > most {
		return facets.Invalidf("limit", "There are %s series, and one reply holds %s buckets × series (limits.points). Try limit=%d.",
			words.Count(series), words.Count(most), min(100, most))
	}
	fitting := a.clock.Calendar.FinestPeriod(a.Range, a.Every, most/all)
	return facets.Invalidf("every", "every=%s gives too many buckets: one reply holds %s buckets × series (limits.points). "+
		"Try every=%s, a shorter range or fewer series.", a.Every, words.Count(most), fitting)
}
