package kpi

import "math"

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
	Distinct                   // the number of entities or groups that have a measurement
	Increase                   // the sum of the steps between each member's measurements, which Rollup does not work out
)

// Statistic is a function with its arguments.
type Statistic struct {
	Function    Function
	Percent     float64 // of Percentile, from 0 to 100
	Target      Target  // of Compliance
	EmptyIsZero bool    // a Sum of no measurements is 0
	Holds       bool    // a value holds until its member's next, which Rollup does not work out
	GivesWeight bool    // a Mean gives the sum of its weights in place of its value
}

// OfNothing is the value of a bucket that has no measurements: 0 or NaN.
func (s Statistic) OfNothing() float64 {
	if s.Function == Count || s.Function == Distinct || s.Function == Sum && s.EmptyIsZero {
		return 0
	}
	return math.NaN()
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
	case RuleIncrease:
		return Increase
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
