package columns

import (
	"cmp"
	"math"
	"slices"

	"kpiserver/kpi"
)

// rowsPerSample is how many rows each time of a sample stands for.
const rowsPerSample = 256

// disjoint returns the rows of some slices in ascending time, with no time in two
// slices. Rows of one time keep their order. It overwrites all, and uses spare, which must be empty.
func disjoint(all []*Slice, spare *plainRows) []*Slice {
	sorted := slices.SortedFunc(slices.Values(all), func(a, b *Slice) int { return cmp.Compare(a.Time(0), b.Time(0)) })
	if !overlap(sorted) {
		return sorted
	}
	bounds := append(sliceBounds(all), math.MaxInt64)
	betweenCopies := max(len(bounds)/8, 16)
	var merged []*Slice
	from := kpi.Time(math.MinInt64)
	for i, to := range bounds {
		for _, slice := range all {
			spare.addSlice(slice.Within(kpi.Range{From: from, To: to}))
		}
		if len(spare.times) > 0 {
			merged = append(merged, spare.pack())
		}
		from = to
		if (i+1)%betweenCopies == 0 {
			dropBefore(all, from)
		}
	}
	return merged
}

// dropBefore frees the rows that have been merged, or they would all be in memory twice.
func dropBefore(all []*Slice, first kpi.Time) {
	for i, slice := range all {
		if slice.length > 0 && slice.Time(0) < first {
			all[i] = slice.CopyWithin(kpi.Range{From: first, To: math.MaxInt64})
		}
	}
}

// overlap takes slices in the order of their first rows.
func overlap(sorted []*Slice) bool {
	for i := 1; i < len(sorted); i++ {
		if before := sorted[i-1]; before.Time(before.length-1) >= sorted[i].Time(0) {
			return true
		}
	}
	return false
}

// sliceBounds returns ascending times with about rowsPerSlice rows between them.
func sliceBounds(all []*Slice) []kpi.Time {
	const step = rowsPerSlice / rowsPerSample
	var bounds []kpi.Time
	sample := sampleTimes(all)
	for i := step; i < len(sample); i += step {
		bounds = append(bounds, sample[i])
	}
	return bounds
}

func sampleTimes(all []*Slice) []kpi.Time {
	var sample []kpi.Time
	for _, slice := range all {
		for row := 0; row < slice.length-1; row += rowsPerSample {
			sample = append(sample, slice.Time(row))
		}
		sample = append(sample, slice.Time(slice.length-1))
	}
	slices.Sort(sample)
	return sample
}
