// Package arrange holds the steps that put numbers in order once they have been
// worked out. They need no data source, so presentations can use them too.
package arrange

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// Sort puts items that are in the order of their names in another order. Ties
// stay as they are, and items whose value is NaN come last.
func Sort[T any](items []T, order facets.Sort, value func(T) float64) {
	if order == facets.ByName {
		return
	}
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(position(value(a), order), position(value(b), order)) })
}

// position is lower for a value that comes earlier.
func position(value float64, order facets.Sort) float64 {
	switch {
	case math.IsNaN(value):
		return math.Inf(1)
	case order == facets.ByValueDescending:
		return -value
	}
	return value
}

// Contenders returns the items that can be among the first so many in an order by
// value, whatever their names. That spares sorting a long list by name.
func Contenders[T any](items []T, order facets.Sort, value func(T) float64, limit int) []T {
	if order == facets.ByName || limit <= 0 || limit >= len(items) {
		return items
	}
	var best []float64
	worst := math.Inf(1) // of the best so far
	trim := func() {
		slices.Sort(best)
		if len(best) >= limit {
			best, worst = best[:limit], best[limit-1]
		}
	}
	for _, item := range items {
		if at := position(value(item), order); at < worst {
			best = append(best, at)
		}
		if len(best) > 2*limit+64 {
			trim()
		}
	}
	trim()
	var contenders []T
	for _, item := range items {
		if position(value(item), order) <= worst {
			contenders = append(contenders, item)
		}
	}
	return contenders
}

// Place is one series in a ranking.
type Place struct {
	Series int
	Value  float64 // NaN if it has none in the ranking's bucket
}

// RankLatest ranks series by the latest bucket in which any has a value. Each
// series must have a bucket at least. It holds one series at a time.
func RankLatest(series iter.Seq2[[]kpi.Aggregate, error], order facets.Sort) (bucket int, places []Place, err error) {
	var lastBuckets []int
	for aggregates, err := range series {
		if err != nil {
			return 0, nil, err
		}
		last := len(aggregates) - 1
		for last > 0 && math.IsNaN(aggregates[last].Value) {
			last--
		}
		places = append(places, Place{Series: len(places), Value: aggregates[last].Value})
		lastBuckets = append(lastBuckets, last)
		bucket = max(bucket, last)
	}
	for i, last := range lastBuckets {
		if last != bucket {
			places[i].Value = math.NaN()
		}
	}
	Sort(places, order, func(place Place) float64 { return place.Value })
	return bucket, places, nil
}
