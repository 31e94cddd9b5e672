package query

import (
	"context"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/arrange"
	"kpiserver/internal/query/rules"
)

// sortAndCut sorts the series by name or by their value over the whole range, and keeps the first.
func (a *Answer) sortAndCut(ctx context.Context, q Question) error {
	cuts := q.Limit > 0 && q.Limit < len(a.Series)
	var err error
	switch {
	case q.Order == facets.ByName || len(a.Series) < 2:
	case cuts && a.cutsByLatest(q):
		err = a.sortByLatest(ctx, q.Order)
	default:
		err = a.sortByOverall(ctx, q.Order)
	}
	if err != nil || !cuts {
		return err
	}
	kept, cut := slices.Clip(a.Series[:q.Limit]), a.Series[q.Limit:]
	if q.Others {
		kept, a.ranked = append(kept, pool(cut)), false
	}
	a.Cut = len(cut)
	a.setSeries(kept)
	return nil
}

func (a *Answer) cutsByLatest(q Question) bool { return q.CutByLatest && a.Buckets.Len() > 1 }

// pool returns the series that has each member of the others once.
func pool(series []Series) Series {
	pooled := Series{Key: rules.Other, Name: rules.Other, Other: true}
	seen := map[string]bool{}
	for _, one := range series {
		for _, member := range one.Members {
			if !seen[member.Key] {
				seen[member.Key] = true
				pooled.Members = append(pooled.Members, member)
			}
		}
	}
	return pooled
}

func (a *Answer) sortByLatest(ctx context.Context, order facets.Sort) error {
	_, places, err := arrange.RankLatest(a.rollUp(ctx, len(a.Series), a.Buckets), order)
	sorted := make([]Series, len(places))
	for i, place := range places {
		sorted[i] = a.Series[place.Series]
	}
	a.setSeries(sorted)
	return err
}

func (a *Answer) sortByOverall(ctx context.Context, order facets.Sort) error {
	next := 0
	for overall, err := range a.rollUp(ctx, len(a.Series), a.wholeRange()) {
		if err != nil {
			return err
		}
		a.Series[next].overall = overall
		next++
	}
	a.ranked = true
	arrange.Sort(a.Series, order, Series.overallValue)
	a.setSeries(a.Series)
	return nil
}

func (s Series) overallValue() float64 {
	if len(s.overall) == 0 {
		return math.NaN()
	}
	return s.overall[0].Value
}
