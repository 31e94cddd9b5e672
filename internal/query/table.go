package query

import (
	"context"
	"errors"
	"iter"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/pivot"
	"kpiserver/internal/query/track"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// tableQuery gets an answer's numbers from a table of rows.
type tableQuery struct {
	answer *Answer
	rows   columns.Rows
	plan   pivot.Plan
	axes   []axis

	extent   kpi.Range // of the selected entities
	estimate float64   // of the rows in the range
	// narrowed says that dimensions filter or split the rows, so that the roster
	// does not tell which entities a series has.
	narrowed bool
	coverage bool // Reporting and Expected are wanted

	slots int         // one more than the highest that a series has
	grid  *pivot.Grid // of all slots in the answer's buckets, if a pass has given it already
}

// selectFromTable takes the steps from selecting the series to cutting them.
func (a *Answer) selectFromTable(ctx context.Context, q Question, s *selector) error {
	if err := a.cutBuckets(ctx, q); err != nil {
		return err
	}
	t := &tableQuery{answer: a}
	t.plan = pivot.Plan{Statistic: a.Statistic, Filter: q.Filter, MostHeld: a.limits.PercentileValues}
	a.table = t
	for _, step := range []func(context.Context, *selector) error{t.setTests, t.setAxes, t.setCounted} {
		if err := step(ctx, s); err != nil {
			return err
		}
	}
	if !t.narrowed {
		if err := a.setRegular(ctx, q); err != nil {
			return err
		}
	}
	t.coverage = (!q.NoCoverage || a.Regular) && q.Subject != facets.Values
	if err := t.readRows(ctx, q); err != nil {
		return err
	}
	if err := t.chooseSeries(ctx, q, s); err != nil {
		return err
	}
	return t.reserve(len(a.Series))
}

// setTests turns the filters into tests of the rows' labels.
func (t *tableQuery) setTests(ctx context.Context, s *selector) (err error) {
	ofEntities := !s.entities.isEmpty()
	for _, classification := range s.data.Classifications() {
		wanted, filtered := s.groups[classification]
		if filtered && s.data.IsDimension(classification) {
			t.plan.Tests = append(t.plan.Tests, pivot.Test{Column: s.data.Column(classification), Allows: wanted.allow})
			t.narrowed = true
		} else if filtered {
			ofEntities = true
		}
	}
	if !ofEntities {
		t.extent, err = s.data.Extent(ctx)
		return err
	}
	members, err := s.members(ctx)
	keys := keysOf(members)
	t.plan.Tests = append(t.plan.Tests, pivot.Test{Column: columns.EntityColumn, Allows: func(key string) bool { return keys[key] }})
	t.extent = extentOf(members)
	return err
}

// setCounted says what a distinct count counts.
func (t *tableQuery) setCounted(ctx context.Context, s *selector) (err error) {
	of := t.answer.of
	t.plan.Of.Column = s.data.Column(of)
	t.plan.OmitNone = of == "" || s.data.IsDimension(of)
	if !t.plan.OmitNone {
		t.plan.Of.Places, err = t.answer.countedGroups(ctx)
	}
	return err
}

func (t *tableQuery) readRows(ctx context.Context, q Question) (err error) {
	a := t.answer
	within, tracked := a.Range.Later(a.lag), a.tracks()
	if tracked { // each member's row before the range counts
		within.From = min(within.From, t.extent.From)
	}
	t.estimate, err = a.data.EstimateRows(ctx, within)
	if err != nil {
		return err
	}
	if t.estimate > float64(a.limits.Measurements) {
		return a.tooManyMeasurements()
	}
	function := a.Statistic.Function
	request := dao.RowsRequest{
		Range: within, Columns: t.neededColumns(q),
		Summable: !a.Every.IsZero() && a.lag == 0 && !tracked && (function.Summable() || function == kpi.Distinct),
		Open:     a.open, Calendar: a.clock.Calendar, Every: a.Every, Filter: q.Filter,
	}
	if function == kpi.Compliance {
		request.Target = a.Statistic.Target
	}
	t.rows, err = a.data.Rows(ctx, request)
	if err != nil {
		return err
	}
	return t.reserve(0)
}

func (t *tableQuery) neededColumns(q Question) []int {
	var needed []int
	function := t.plan.Statistic.Function
	if q.Subject == facets.Values || function == kpi.MeanOfLast || function == kpi.SumOfLast || track.Applies(t.plan.Statistic) {
		for column := range 1 + len(t.answer.data.Dimensions()) {
			needed = append(needed, column)
		}
	}
	for _, test := range t.plan.Tests {
		needed = append(needed, test.Column)
	}
	for _, axis := range t.plan.Axes {
		needed = append(needed, axis.Column)
	}
	if function == kpi.Distinct {
		needed = append(needed, t.plan.Of.Column)
	}
	if t.coverage {
		needed = append(needed, columns.EntityColumn)
	}
	return needed
}

// reserve claims memory for the result of so many series, and for the values that a percentile holds.
func (t *tableQuery) reserve(series int) error {
	a := t.answer
	bytes := a.pointBytes(series, a.Buckets.Len())
	if a.Statistic.Function == kpi.Percentile {
		bytes += int64(min(t.estimate, float64(a.limits.PercentileValues))) * bytesPerHeldValue
	}
	return a.limits.Reserve(bytes)
}

// run makes one pass over the rows that lie in the buckets.
func (t *tableQuery) run(ctx context.Context, plan pivot.Plan, buckets kpi.Buckets) (pivot.Grid, error) {
	grid, err := t.pass(ctx, plan, buckets.Later(t.answer.lag))
	switch limits := t.answer.limits; {
	case errors.Is(err, pivot.ErrTooManyPairs):
		err = tooManyPairs(limits.Pairs)
	case errors.Is(err, pivot.ErrTooManyHeld):
		err = facets.Invalidf("from", "This subject can hold %s values at once (limits.percentile_values). "+
			"Try shorter buckets, a filter, or a shorter range, such as from=latest-30d.", words.Count(limits.PercentileValues))
	}
	return grid, err
}

// pass takes buckets that are in the times of the rows.
func (t *tableQuery) pass(ctx context.Context, plan pivot.Plan, buckets kpi.Buckets) (pivot.Grid, error) {
	a := t.answer
	var within kpi.Range
	if buckets.Len() > 0 {
		within = buckets.At(0).Hull(buckets.At(buckets.Len() - 1))
	}
	if a.tracks() { // the rows then start before the range
		within = within.Intersect(a.Range.Later(a.lag))
	}
	if !track.Applies(plan.Statistic) || within.Empty() {
		return pivot.Run(ctx, t.rows.Within(within), plan, buckets)
	}
	return pivot.RunTracked(ctx, t.rows.Within(kpi.Range{From: min(t.extent.From, within.From), To: within.To}), plan, a.newTracker(buckets, within))
}

// regrouping gives each of some series the slot of its place, from 1. The series
// Other takes the slots that none of all has.
func (t *tableQuery) regrouping(some, all []Series) []uint32 {
	table := make([]uint32, t.slots)
	if other := slices.IndexFunc(some, isOther); other >= 0 {
		columns.Fill(table[1:], uint32(other+1))
		for _, series := range all {
			if series.slot != noSlot {
				table[series.slot] = 0
			}
		}
	}
	for i, series := range some {
		if !series.Other && series.slot != noSlot {
			table[series.slot] = uint32(i + 1)
		}
	}
	return table
}

func isOther(series Series) bool { return series.Other }

// aggregates is [Answer.Aggregates] for some of all series.
func (t *tableQuery) aggregates(ctx context.Context, some, all []Series) iter.Seq2[[]kpi.Aggregate, error] {
	known := t.grid
	if slices.ContainsFunc(some, isOther) {
		known = nil
	}
	return t.rollUp(ctx, some, func() []uint32 { return t.regrouping(some, all) }, known)
}

// rest is [Answer.Rest].
func (t *tableQuery) rest(ctx context.Context, all []Series, first int) iter.Seq2[[]kpi.Aggregate, error] {
	regrouping := func() []uint32 {
		table := t.regrouping(all[first:], all)
		for slot := range table {
			table[slot] = min(table[slot], 1)
		}
		return table
	}
	return t.rollUp(ctx, []Series{{Other: true}}, regrouping, nil)
}

// rollUp takes the values from a grid of all slots if one is known. Else it makes a
// pass in which each series has the slot of its place.
func (t *tableQuery) rollUp(ctx context.Context, series []Series, regrouping func() []uint32, known *pivot.Grid) iter.Seq2[[]kpi.Aggregate, error] {
	pooledSlot := uint32(slices.IndexFunc(series, isOther) + 1) // 0 if there is none
	return func(yield func([]kpi.Aggregate, error) bool) {
		var values, reporting pivot.Grid
		var err error
		plan, buckets := t.plan, t.answer.Buckets
		countsEntities := t.coverage && !t.rows.OneEntity
		if known == nil || countsEntities {
			plan.Regroup, plan.Beyond = regrouping(), pooledSlot
		}
		if known == nil {
			values, err = t.run(ctx, plan, buckets)
		}
		if err == nil && countsEntities {
			plan.Statistic, plan.Of, plan.OmitNone = kpi.Statistic{Function: kpi.Distinct}, pivot.Axis{Column: columns.EntityColumn}, false
			reporting, err = t.run(ctx, plan, buckets)
		}
		if err != nil {
			yield(nil, err)
			return
		}
		for i, one := range series {
			place := uint32(i + 1)
			grid, slot := values, place
			if known != nil {
				grid, slot = *known, one.slot
			}
			aggregates := aggregatesOf(grid, slot, buckets)
			for bucket := 0; countsEntities && bucket < len(aggregates); bucket++ {
				aggregates[bucket].Reporting = int32(reporting.At(bucket, place).Value)
			}
			t.setExpected(aggregates, one)
			if !yield(aggregates, nil) {
				return
			}
		}
	}
}

func aggregatesOf(grid pivot.Grid, slot uint32, buckets kpi.Buckets) []kpi.Aggregate {
	aggregates := make([]kpi.Aggregate, buckets.Len())
	for bucket := range aggregates {
		cell := grid.At(bucket, slot)
		aggregates[bucket] = kpi.Aggregate{Value: cell.Value, Count: cell.Count, Reporting: int32(min(cell.Count, 1))}
	}
	return aggregates
}

// setExpected goes by the members' first measurements. Nobody is expected in a group
// of a dimension, so there it is those who report.
func (t *tableQuery) setExpected(aggregates []kpi.Aggregate, series Series) {
	if t.coverage && !t.narrowed {
		for _, member := range series.Members {
			if bucket := max(t.answer.Buckets.Index(member.Extent.From-t.answer.lag), 0); !member.Extent.Empty() && bucket < len(aggregates) {
				aggregates[bucket].Expected++
			}
		}
	}
	started := int32(0)
	for i := range aggregates {
		started += aggregates[i].Expected
		aggregates[i].Expected = max(started, aggregates[i].Reporting)
	}
}

// measurements is [Answer.Measurements].
func (t *tableQuery) measurements(ctx context.Context, series []Series, within kpi.Range) iter.Seq2[Run, error] {
	plan := t.plan
	plan.Regroup = t.regrouping(series, series)
	dimensions := make([]int, len(t.answer.data.Dimensions()))
	for i := range dimensions {
		dimensions[i] = 1 + i
	}
	return func(yield func(Run, error) bool) {
		for run, err := range pivot.BySlot(ctx, t.rows.Within(within), plan, len(series), dimensions) {
			if !yield(Run{Series: max(int(run.Slot)-1, 0), Block: run.Block, Label: t.labeller(run.Codes)}, err) {
				return
			}
		}
	}
}

func (t *tableQuery) labeller(codes [][]uint32) func(dimension, measurement int) string {
	if len(codes) == 0 {
		return nil
	}
	groups := make([]columns.Groups, len(codes))
	for i := range groups {
		groups[i] = t.rows.Dictionaries[1+i].Groups()
	}
	return func(dimension, measurement int) string { return groups[dimension].Name(codes[dimension][measurement]) }
}
