package kpi

import (
	"math"
	"slices"

	"kpiserver/internal/query/exact"
)

// Rollup pools the measurements of one series' members into buckets. Call
// Member and then Add for each member in turn, and Finish at the end; the
// Rollup can then take the next series. It is not safe for concurrent use.
type Rollup struct {
	statistic Statistic
	buckets   Buckets
	results   []Aggregate
	totals    sparse[exact.Total] // for sums and means
	held      sparse[[]float64]   // for percentiles
	heldCount int

	bucket                int // the last that the current member reported in, or -1
	lastValue, lastWeight [1]float64
}

// NewRollup returns an empty roll-up.
func NewRollup(statistic Statistic, buckets Buckets) *Rollup {
	r := &Rollup{statistic: statistic, buckets: buckets, bucket: -1}
	switch statistic.Function {
	case Mean, Sum, MeanOfLast, SumOfLast:
		r.totals.slots = make([]int32, buckets.Len())
	case Percentile:
		r.held.slots = make([]int32, buckets.Len())
	}
	return r
}

// Member starts the next member, which is expected from the time first on.
func (r *Rollup) Member(first Time) {
	r.leaveBucket()
	r.allocate()
	if i := max(r.buckets.Index(first), 0); i < len(r.results) {
		r.results[i].Expected++ // Finish carries it forward
	}
}

func (r *Rollup) allocate() {
	if r.results == nil {
		r.results = make([]Aggregate, r.buckets.Len())
	}
}

// Add takes the current member's next measurements, which must lie in the
// buckets and not before those already added.
func (r *Rollup) Add(block Block) {
	for start := 0; start < block.Len(); {
		if t := block.Times[start]; r.bucket < 0 || t >= r.buckets.bound(r.bucket+1) {
			next := r.bucket + 1
			if t >= r.buckets.bound(next+1) {
				next = r.buckets.Index(t)
			}
			r.leaveBucket()
			r.bucket = next
			r.results[next].Reporting++
		}
		end := start + countBefore(block.Times[start:], r.buckets.bound(r.bucket+1))
		var weights []float64
		if block.Weights != nil {
			weights = block.Weights[start:end]
		}
		r.fold(block.Values[start:end], weights)
		start = end
	}
}

// countBefore gallops, as a bucket may hold one measurement or thousands.
// times[0] is before end.
func countBefore(times []Time, end Time) int {
	known := 1
	for known < len(times) && times[min(2*known, len(times))-1] < end {
		known = min(2*known, len(times))
	}
	if known == 1 {
		return 1
	}
	more, _ := slices.BinarySearch(times[known:min(2*known, len(times))], end)
	return known + more
}

func (r *Rollup) fold(values, weights []float64) {
	result := &r.results[r.bucket]
	switch r.statistic.Function {
	case Mean:
		r.totals.at(r.bucket).Add(values, weights)
	case Sum:
		r.totals.at(r.bucket).Add(values, nil)
	case Min:
		result.Value = lowest(values, result.soFar(values[0]))
	case Max:
		result.Value = highest(values, result.soFar(values[0]))
	case Percentile:
		held := r.held.at(r.bucket)
		*held = append(*held, values...)
		r.heldCount += len(values)
	case Compliance:
		result.Value += float64(countMet(values, r.statistic.Target))
	case MeanOfLast, SumOfLast:
		r.lastValue[0], r.lastWeight[0] = values[len(values)-1], Block{Weights: weights}.Weight(len(values)-1)
	}
	result.Count += int64(len(values))
}

func (a *Aggregate) soFar(initial float64) float64 {
	if a.Count == 0 {
		return initial
	}
	return a.Value
}

func lowest(values []float64, low float64) float64 {
	for _, value := range values {
		if value < low {
			low = value
		}
	}
	return low
}

func highest(values []float64, high float64) float64 {
	for _, value := range values {
		if value > high {
			high = value
		}
	}
	return high
}

func countMet(values []float64, target Target) int {
	low, high, met := target.Min.Or(math.Inf(-1)), target.Max.Or(math.Inf(1)), len(values)
	for _, value := range values {
		if value < low {
			met--
		}
		if value > high {
			met--
		}
	}
	return met
}

// leaveBucket settles the current member's last value in its bucket.
func (r *Rollup) leaveBucket() {
	switch {
	case r.bucket < 0:
	case r.statistic.Function == MeanOfLast:
		r.totals.at(r.bucket).Add(r.lastValue[:], r.lastWeight[:])
	case r.statistic.Function == SumOfLast:
		r.totals.at(r.bucket).Add(r.lastValue[:], nil)
	}
	r.bucket = -1
}

// Held is the number of values kept in memory for percentiles.
func (r *Rollup) Held() int { return r.heldCount }

// Finish returns one aggregate a bucket, in new memory, and empties r.
func (r *Rollup) Finish() []Aggregate {
	r.leaveBucket()
	r.allocate()
	results, expected := r.results, int32(0)
	for i := range results {
		expected += results[i].Expected
		results[i].Expected = expected
		results[i].Value = r.value(i)
		if !Finite(results[i].Value) {
			results[i].Value = math.NaN()
		}
	}
	r.totals.empty()
	r.held.empty()
	r.results, r.heldCount = nil, 0
	return results
}

func (r *Rollup) value(i int) float64 {
	result, function := r.results[i], r.statistic.Function
	if result.Count == 0 {
		return r.statistic.OfNothing()
	}
	switch function {
	case Count:
		return float64(result.Count)
	case Distinct:
		return float64(result.Reporting)
	case Mean, MeanOfLast:
		if r.statistic.GivesWeight {
			return r.totals.at(i).Weight()
		}
		return r.totals.at(i).Mean()
	case Sum, SumOfLast:
		return r.totals.at(i).Value()
	case Percentile:
		return exact.Percentile(*r.held.at(i), r.statistic.Percent)
	case Compliance:
		return 100 * result.Value / float64(result.Count)
	default:
		return result.Value
	}
}
