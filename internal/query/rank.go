package query

import (
	"context"
	"math"

	"kpiserver/facets"
	"kpiserver/internal/query/arrange"
	"kpiserver/kpi"
)

// sortAndCut sorts the series by name or by their value over the whole range, and keeps the first.
func (a *Answer) sortAndCut(ctx context.Context, order facets.Sort, limit int) error {
	if order != facets.ByName && len(a.Series) > 1 {
		if err := a.computeOverall(ctx); err != nil {
			return err
		}
		arrange.Sort(a.Series, order, Series.overallValue)
		a.setSeries(a.Series)
	}
	if limit > 0 && limit < len(a.Series) {
		a.setSeries(a.Series[:limit])
	}
	return nil
}

func (a *Answer) computeOverall(ctx context.Context) error {
	whole, _ := a.clock.Calendar.Buckets(a.Range, kpi.One(kpi.All), a.clock.Now, 1) // one bucket always fits
	next := 0
	for overall, err := range a.rollUp(ctx, len(a.Series), whole) {
		if err != nil {
			return err
		}
		a.Series[next].overall = overall
		next++
	}
	a.ranked = true
	return nil
}

func (s Series) overallValue() float64 {
	if len(s.overall) == 0 {
		return math.NaN()
	}
	return s.overall[0].Value
}
