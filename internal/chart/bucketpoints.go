package chart

import (
	"cmp"

	"kpiserver/kpi"
)

// BucketPoints turns each series' aggregates into points. Where there are far
// more buckets than pixels, a run in which no series changes becomes fewer,
// longer points, as millions of empty buckets would take more memory than the data.
func BucketPoints(series [][]kpi.Aggregate, buckets kpi.Buckets) [][]Point {
	starts := pointStarts(series, buckets.Len())
	all := make([][]Point, len(series))
	for i, aggregates := range series {
		points := make([]Point, len(starts)-1)
		for j := range points {
			first, last := starts[j], starts[j+1]-1
			points[j] = Point{Time: buckets.At(first).From, End: buckets.At(last).To, Value: aggregates[first].Value, Partial: buckets.Partial(first)}
		}
		all[i] = points
	}
	return all
}

// pointStarts lists the first bucket of each point, and then the number of buckets.
func pointStarts(series [][]kpi.Aggregate, buckets int) []int {
	longestRun := buckets/longestSide + 1
	starts := make([]int, 0, min(buckets, longestSide)+1)
	for i := range buckets {
		atEdge := i == 1 || i == buckets-1 // the first and the last bucket may be partial
		if i%longestRun == 0 || atEdge || changesAround(series, i) {
			starts = append(starts, i)
		}
	}
	return append(starts, buckets)
}

func changesAround(series [][]kpi.Aggregate, bucket int) bool {
	for _, aggregates := range series {
		value := aggregates[bucket].Value
		if cmp.Compare(value, aggregates[bucket-1].Value) != 0 || cmp.Compare(value, aggregates[bucket+1].Value) != 0 {
			return true
		}
	}
	return false
}
