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
//
// That is the way of entities' series. For a table of rows, table.go and
// tableseries.go take the steps from selecting the series on, with package pivot.
//
// [Analyse] builds on Ask, for several metrics, formulas, comparisons and the like:
//
//	one range and buckets for all      analysis.go
//	the time that each value is of     package derive
//	a metric's series, in order        choose.go
//	a stored metric over those times   reading.go, frame.go
//	formula, smooth, share, compare    line.go
//	targets that are metrics           targets.go
//	a scorecard's periods              scorecard.go
//	limits and signals                 control.go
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
	Of      string // the classification whose groups facets.Distinct counts; empty means entities

	Selection Selection
	Order     facets.Sort
	Limit     int  // keeps the first so many series
	Others    bool // adds a series that pools those which Limit cut
	// CutByLatest has Limit go by the latest bucket that has a value, which is the one that a ranking draws.
	CutByLatest bool
	// NoCoverage says that nobody reads the aggregates' Reporting and Expected.
	// A pooled series of regular measurements has them all the same.
	NoCoverage bool

	// These are for [Analyse] only.
	Steps     rules.Steps
	Scorecard bool            // the buckets are derive.ScorecardPeriods, and Steps must compare
	Control   bool            // each column has limits and signals
	Baseline  facets.Baseline // sets those limits, in place of the range

	From, To  facets.Moment
	Range     kpi.Range // in place of From and To, unless it is empty
	Zone      *time.Location
	Now       kpi.Time
	WeekStart kpi.WeekStart
	YearStart kpi.YearStart

	frame *frame // in place of the range and Every
}

func (q Question) calendar() kpi.Calendar {
	return kpi.Calendar{Zone: q.Zone, WeekStart: q.WeekStart, YearStart: q.YearStart}
}

// Limits bound what one answer may cost.
type Limits struct {
	Points           int   // buckets × series
	Measurements     int64 // read in one pass
	PercentileValues int   // held at once
	Pairs            int   // of groups, with a second classification
	// Reserve claims memory for a roll-up's result. It may wait.
	Reserve func(bytes int64) error
}

// Answer says what the numbers are, and streams them. It is not safe for concurrent use.
type Answer struct {
	Metric  kpi.Metric // with its cadence, and the question's target if it has one
	Measure rules.Measure
	Range   kpi.Range // whole days if the metric has dates
	By      string    // the classification that facets.Groups uses, or would
	ThenBy  string    // the second classification, if the series are pairs
	Series  []Series  // sorted, and cut to the limit
	Cut     int       // how many series the limit left out, or pooled as the last one
	Overlap bool      // a measurement may count in several series
	Regular bool      // the series pool entities, each of which should report in every bucket

	SuspectTotal rules.SuspectTotal // zero if there is none

	// These are zero for facets.Values.
	Every   kpi.Period
	Buckets kpi.Buckets

	Statistic kpi.Statistic // what is computed; for facets.Values, what sorts by value

	data   *dao.Dataset
	clock  facets.Clock
	open   dao.OpenEnds // of Range
	latest kpi.Time     // where the data ends, if the range or the statistic needs that
	// lag is how much later than a bucket its measurements are. It is the smallest
	// step of time if their times mark ends, and else 0.
	lag     kpi.Time
	filter  kpi.Filter
	limits  Limits
	of      string      // as in Question
	table   *tableQuery // nil for entities' series, which use the rest
	uncut   []Series
	members members
	ranked  bool  // each series has its overall value
	probed  int   // the first so many series are known to be within the limit on measurements
	read    int64 // the measurements of the present pass
}

// Series is an entity, a group, a pair of those, or the pool of all entities.
type Series struct {
	Key, Name string
	// First and Second are the keys that make up a pair's. They are empty for others.
	First, Second string
	Other         bool // it pools the series that were cut
	Metric        int  // its place among those of an [Analysis]
	// Members are the entities that it pools. A table's series may leave them out.
	Members []dao.Series

	overall []kpi.Aggregate // the one bucket of the whole range, or none if that is empty
	slot    uint32          // in a table's pivot
}

func pairOf(first, second Series) Series {
	return Series{Key: rules.PairOf(first.Key, second.Key), Name: rules.PairOf(first.Name, second.Name), First: first.Key, Second: second.Key}
}

// Ask answers a question about a dataset's metric.
func Ask(ctx context.Context, data *dao.Dataset, q Question, limits Limits) (*Answer, error) {
	q.Order = cmp.Or(q.Order, facets.ByName)
	if q.Subject == facets.Values { // which cannot be pooled
		q.Selection.ThenBy, q.Others = "", false
	}
	selector, err := newSelector(ctx, data, q.Selection)
	if err != nil {
		return nil, err
	}
	a := &Answer{By: selector.by, ThenBy: selector.thenBy, data: data, filter: q.Filter, limits: limits}
	if err := a.setStatistic(ctx, q); err != nil {
		return nil, err
	}
	if err := a.resolveRange(ctx, q); err != nil {
		return nil, err
	}
	if data.InTable() {
		err = a.selectFromTable(ctx, q, selector)
	} else {
		err = a.selectFromSeries(ctx, q, selector)
	}
	if err != nil {
		return nil, err
	}
	a.Measure = rules.Measurements(a.Metric)
	if q.Subject == facets.Values {
		return a, nil
	}
	if err := a.settleLulls(ctx, q); err != nil {
		return nil, err
	}
	a.Measure = rules.RolledUp(a.Metric, rules.Rollup{
		Function: a.Statistic.Function, Every: a.Every,
		Pooled: q.Selection.Grouping != facets.Entities, Target: q.Target, Overlap: a.Overlap,
	})
	if a.Statistic.Function == kpi.Sum || a.Statistic.Function == kpi.SumOfLast {
		a.SuspectTotal, err = selector.suspectTotal(ctx)
	}
	return a, err
}

// setStatistic sets the answer's metric, and what is computed of it.
func (a *Answer) setStatistic(ctx context.Context, q Question) (err error) {
	if q.Subject == facets.Distinct {
		a.of, err = counted(a.data, q.Of)
		if err != nil {
			return err
		}
	}
	a.Metric, err = a.data.Timed(ctx)
	a.Metric.Target = cmp.Or(q.Target, a.Metric.Target)
	a.Statistic = rules.Statistic(q.Subject, q.Percent, a.Metric)
	a.Statistic.GivesWeight = q.frame != nil && q.frame.weights
	if q.Subject != facets.Values && rules.EndsAtTimes(a.Metric, a.Statistic.Function) {
		a.lag = 1
	}
	return err
}

func (a *Answer) selectFromSeries(ctx context.Context, q Question, selector *selector) error {
	series, err := selector.series(ctx, a.limits.Pairs)
	if err != nil {
		return err
	}
	a.setSeries(series)
	a.uncut = series
	a.Overlap = selector.grouping != facets.All && overlap(series)
	if err := a.cutBuckets(ctx, q); err != nil {
		return err
	}
	if err := a.setRegular(ctx, q); err != nil {
		return err
	}
	return a.sortAndCut(ctx, q)
}

func (a *Answer) setSeries(series []Series) {
	a.Series = series
	a.members = newMembers(series)
}

// Newest starts at the newest measurement of the series, in or out of the range.
// It is empty if they have none. In a table, filters on dimensions do not change it.
func (a *Answer) Newest() kpi.Range {
	extent := extentOf(a.members.all)
	if a.table != nil {
		extent = a.table.extent
	}
	if extent.Empty() {
		return kpi.Range{}
	}
	return kpi.Range{From: extent.To - 1, To: extent.To}
}

func extentOf(members []dao.Series) kpi.Range {
	var extent kpi.Range
	for _, member := range members {
		extent = extent.Hull(member.Extent)
	}
	return extent
}

// Estimate guesses how many measurements the series have in the range. It can be far off.
func (a *Answer) Estimate(ctx context.Context) (float64, error) {
	if a.table != nil {
		return a.table.estimate, nil
	}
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
