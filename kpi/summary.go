package kpi

import "kpiserver/internal/query/exact"

// Summary stands in for the measurements that one member has in one stretch of
// time, for one [Function]. Summaries add up without loss: a mean is held as a
// sum and its weight.
type Summary struct {
	Count int64 // of the measurements
	// Value is the sum of each value times its weight for Mean, and the number
	// that meet the target for Compliance. For Sum, Min and Max it is just that.
	Value  float64
	Weight float64 // the sum of the weights, for Mean
}

// Summable reports whether summaries are enough to work out the function.
func (f Function) Summable() bool {
	return f == Mean || f == Sum || f == Min || f == Max || f == Count || f == Compliance
}

// AddSummary is like Add, for a stretch that starts at from and lies within
// one bucket. The function must be summable.
func (r *Rollup) AddSummary(from Time, summary Summary) {
	if summary.Count == 0 {
		return
	}
	if bucket := r.buckets.Index(from); bucket != r.bucket {
		r.bucket = bucket
		r.results[bucket].Reporting++
	}
	result := &r.results[r.bucket]
	switch r.statistic.Function {
	case Mean, Sum:
		r.totals.at(r.bucket).AddSum(exact.Of(summary.Value), summary.Weight)
	case Min:
		result.Value = min(summary.Value, result.soFar(summary.Value))
	case Max:
		result.Value = max(summary.Value, result.soFar(summary.Value))
	case Compliance:
		result.Value += summary.Value
	}
	result.Count += summary.Count
}
