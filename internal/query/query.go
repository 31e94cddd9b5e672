// Package query is the one way from a question to its numbers. It knows no URL,
// model or HTTP. What the asker can mend is returned as a *facets.Problem.
//
// [Ask] takes these steps in order, and reads measurements only to sort by value:
//
//	check the selection   selection.go
//	resolve the range     timerange.go
//	select the series     selection.go
//	cut the buckets       buckets.go
//	sort and cut          rank.go
//
// The [Answer] then streams the numbers, whenever they are wanted:
//
//	read, count, filter   read.go
//	roll up               rollup.go
package query

import (
	"cmp"
	"context"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Question says which numbers of a metric are wanted. What is zero has its default.
type Question struct {
	Subject facets.Subject // facets.Values gives the measurements, with no buckets
	Percent kpi.Bound      // of facets.Percentile
	Target  kpi.Target     // in place of the metric's
	Filter  kpi.Filter
	Every   kpi.Period

	Selection Selection
	Order     facets.Sort
	Limit     int // keeps the first so many series

	From, To facets.Moment
	Range    kpi.Range // in place of From and To, unless it is empty
	Zone     *time.Location
	Now      kpi.Time
}

// Limits bound what one answer may cost.
type Limits struct {
	Points           int   // buckets × series
	Measurements     int64 // read in one pass
	PercentileValues int   // held at once
	// Reserve claims memory for a roll-up's result. It may wait.
	Reserve func(bytes int64) error
}

// Answer says what the numbers are, and streams them. It is not safe for concurrent use.
type Answer struct {
	Metric  kpi.Metric // with its cadence, and the question's target if it has one
	Measure rules.Measure
	Range   kpi.Range // whole days if the metric has dates
	By      string    // the classification that facets.Groups uses, or would
	Series  []Series  // sorted, and cut to the limit

	// These are zero for facets.Values.
	Every   kpi.Period
	Buckets kpi.Buckets

	Statistic kpi.Statistic // what is computed; for facets.Values, what sorts by value

	data    *dao.Dataset
	clock   facets.Clock
	filter  kpi.Filter
	limits  Limits
	members members
	ranked  bool  // each series has its overall value
	probed  int   // the first so many series are known to be within the limit on measurements
	read    int64 // the measurements of the present pass
}

// Series is an entity, a group or the pool of all entities.
type Series struct {
	Key, Name string
	Members   []dao.Series

	overall []kpi.Aggregate // the one bucket of the whole range, or none if that is empty
}

// Ask answers a question about a dataset's metric.
func Ask(ctx context.Context, data *dao.Dataset, q Question, limits Limits) (*Answer, error) {
	selector, err := newSelector(data, q.Selection)
	if err != nil {
		return nil, err
	}
	a := &Answer{Metric: data.Metric, By: selector.by, data: data, filter: q.Filter, limits: limits}
	a.Metric.Target = cmp.Or(q.Target, a.Metric.Target)
	a.Metric.Cadence, err = data.Cadence(ctx)
	if err != nil {
		return nil, err
	}
	if err := a.resolveRange(ctx, q); err != nil {
		return nil, err
	}
	series, err := selector.series(ctx)
	if err != nil {
		return nil, err
	}
	a.setSeries(series)

	if err := rules.Check(q.Subject, q.Percent, q.Every, a.Metric); err != nil {
		return nil, err
	}
	a.Statistic = rules.Statistic(q.Subject, q.Percent, a.Metric)
	a.Measure = rules.Measurements(a.Metric)
	if q.Subject != facets.Values {
		if err := a.cutBuckets(ctx, q); err != nil {
			return nil, err
		}
		a.Measure = rules.RolledUp(a.Metric, rules.Rollup{
			Function: a.Statistic.Function, Every: a.Every,
			Pooled: q.Selection.Grouping != facets.Entities, Target: q.Target,
		})
	}
	if err := a.sortAndCut(ctx, cmp.Or(q.Order, facets.ByName), q.Limit); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Answer) setSeries(series []Series) {
	a.Series = series
	a.members = newMembers(series)
}

// Newest starts at the newest measurement of the series, in or out of the range.
// It is empty if they have none.
func (a *Answer) Newest() kpi.Range {
	var extent kpi.Range
	for _, member := range a.members.all {
		extent = extent.Hull(member.Extent)
	}
	if extent.Empty() {
		return kpi.Range{}
	}
	return kpi.Range{From: extent.To - 1, To: extent.To}
}

// Estimate guesses how many measurements the series have in the range. It can be far off.
func (a *Answer) Estimate(ctx context.Context) (float64, error) {
	return a.data.Estimate(ctx, a.members.all, a.Range)
}

// members lists the members of all series in turn, which is how the DAO reads them.
type members struct {
	all  []dao.Series
	ends []int // in all, of each series
}

func newMembers(series []Series) members {
	m := members{all: make([]dao.Series, 0, len(series)), ends: make([]int, len(series))}
	for i, one := range series {
		m.all = append(m.all, one.Members...)
		m.ends[i] = len(m.all)
	}
	return m
}

// ofFirst returns those of the first count series.
func (m members) ofFirst(count int) []dao.Series {
	if count == 0 {
		return nil
	}
	return m.all[:m.ends[count-1]]
}
