package kpi

import (
	"math"
	"slices"
)

// Function is a way to turn measurements into one value.
type Function uint8

// The functions.
const (
	Mean       Function = iota // weighted
	Sum                        // ignores weights, as all below do
	Min                        // the lowest value
	Max                        // the highest value
	Count                      // the number of measurements
	Percentile                 // interpolates linearly between ranks
	Compliance                 // the percentage of measurements that meet the target
	MeanOfLast                 // the weighted mean of each member's last value
	SumOfLast                  // the sum of each member's last value
)

// Statistic is a function with its arguments.
type Statistic struct {
	Function    Function
	Percent     float64 // of Percentile, from 0 to 100
	Target      Target  // of Compliance
	EmptyIsZero bool    // a Sum of no measurements is 0
}

// Function returns the function of the metric's own roll-up rule.
func (m Metric) Function() Function {
	switch m.Rollup {
	case RuleSum:
		return Sum
	case RuleMin:
		return Min
	case RuleMax:
		return Max
	case RuleLast:
		if m.Combine == RuleSum {
			return SumOfLast
		}
		return MeanOfLast
	default:
		return Mean
	}
}

// Aggregate is the result for one bucket of one series.
type Aggregate struct {
	Value     float64 // NaN if there is none
	Count     int64   // the measurements used
	Reporting int32   // the members that had any
	Expected  int32   // the members whose first measurement is before the bucket's end
}

// percentile sorts values, of which there must be one at least.
func percentile(values []float64, percent float64) float64 {
	slices.Sort(values)
	whole, hundredths := math.Floor(percent*float64(len(values)-1)/100), math.Mod(percent*float64(len(values)-1), 100)
	low := values[int(whole)]
	if hundredths == 0 || int(whole) == len(values)-1 {
		return low
	}
	var between total
	between.add([]float64{low, values[int(whole)+1]}, []float64{100 - hundredths, hundredths})
	return between.mean()
}
