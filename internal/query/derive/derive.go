// Package derive holds the steps that make new numbers of a series' buckets: pooling
// several, smoothing, shares, indexes and comparisons. They need no data source.
package derive

import (
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// Column is one series, bucket by bucket.
type Column struct {
	Aggregates []kpi.Aggregate
	Buckets    kpi.Buckets  // those of all series, but partial where this one is
	Earlier    []Comparison // nil unless the question compares
	Targets    []kpi.Target // nil unless a bound of the target is a metric; zero where there is none
	Control    *Control     // nil unless the question is of a control chart
	// Previous holds the week of a scorecard against the week before. It is nil for other questions.
	Previous *Comparison
}

// ScorecardPeriods are the buckets of a scorecard: the last whole week, and then the others to date.
func ScorecardPeriods() []kpi.Unit { return []kpi.Unit{kpi.Week, kpi.Month, kpi.Quarter, kpi.Year} }

// Lacks reports whether a bucket has a value although a member that was expected has not reported.
func Lacks(aggregate kpi.Aggregate) bool {
	return aggregate.Reporting < aggregate.Expected && !math.IsNaN(aggregate.Value)
}

// Comparison holds a value against an earlier one. What is missing is NaN.
type Comparison struct {
	Earlier, Change, ChangePercent float64
	Partial                        bool // the data does not cover the earlier bucket
}

// Compare gives no percentage of an earlier 0.
func Compare(value, earlier float64, partial bool) Comparison {
	change := finite(value - earlier)
	return Comparison{Earlier: earlier, Change: change, ChangePercent: Percent(change, math.Abs(earlier)), Partial: partial}
}

// Percent is NaN if the whole is 0.
func Percent(part, whole float64) float64 { return finite(part / whole * 100) }

func finite(value float64) float64 {
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return value + 0 // which makes 0 of -0
}

// Share makes each value its percentage of the total's.
func Share(column, total []kpi.Aggregate) {
	for i := range column {
		column[i].Value = Percent(column[i].Value, total[i].Value)
	}
}

// First is the first value that a column has, or NaN.
func First(column []kpi.Aggregate) float64 {
	for _, aggregate := range column {
		if !math.IsNaN(aggregate.Value) {
			return aggregate.Value
		}
	}
	return math.NaN()
}

// Smooth makes each value the mean of the last count. There is none where one of those is missing.
func Smooth(column []kpi.Aggregate, count int) {
	queue := newQueue(kpi.Statistic{Function: kpi.Sum})
	for i := range column {
		queue.push(pooledOf(kpi.Aggregate{Value: column[i].Value}, 1))
		all := queue.all()
		column[i].Value = math.NaN()
		if all.weight.Value() == float64(count) {
			column[i].Value = finite(all.sum.Value() / float64(count))
		}
		if i >= count-1 {
			queue.pop()
		}
	}
}

// ZeroIfOneIsMissing leaves two that both lack a value as they are.
func ZeroIfOneIsMissing(a, b *kpi.Aggregate) {
	switch lacksA, lacksB := math.IsNaN(a.Value), math.IsNaN(b.Value); {
	case lacksA && !lacksB:
		a.Value = 0
	case lacksB && !lacksA:
		b.Value = 0
	}
}

// Finish takes the last steps: an index, and the comparison unless earlier is nil. Earlier
// values get the same base as the others, so that the two can be held against each other.
func Finish(current, earlier []kpi.Aggregate, earlierPartial []bool, as facets.Transform) Column {
	if as == facets.Index {
		base := First(current)
		for _, column := range [][]kpi.Aggregate{current, earlier} {
			for i := range column {
				column[i].Value = Percent(column[i].Value, base)
			}
		}
	}
	column := Column{Aggregates: current}
	if earlier == nil {
		return column
	}
	column.Earlier = make([]Comparison, len(current))
	for i := range current {
		column.Earlier[i] = Compare(current[i].Value, earlier[i].Value, earlierPartial[i])
		current[i].Value = column.Earlier[i].Shown(current[i].Value, as)
	}
	return column
}

// Shown is the change if that is what a transform shows, and else the value.
func (c Comparison) Shown(value float64, as facets.Transform) float64 {
	switch as {
	case facets.Change:
		return c.Change
	case facets.PercentChange:
		return c.ChangePercent
	}
	return value
}

// Add adds values only. A bucket in which no series has one gets none.
func Add(columns [][]kpi.Aggregate) []kpi.Aggregate {
	sums := slices.Clone(columns[0])
	for _, column := range columns[1:] {
		for i, aggregate := range column {
			switch {
			case math.IsNaN(sums[i].Value):
				sums[i].Value = aggregate.Value
			case !math.IsNaN(aggregate.Value):
				sums[i].Value += aggregate.Value
			}
		}
	}
	return sums
}
