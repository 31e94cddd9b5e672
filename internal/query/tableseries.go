package query

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/arrange"
	"kpiserver/internal/query/pivot"
	"kpiserver/internal/query/track"
	"kpiserver/kpi"
)

// chooseSeries finds the answer's series, sorts them and cuts them to the limit.
// It goes by slots until then, as there may be millions.
func (t *tableQuery) chooseSeries(ctx context.Context, q Question, s *selector) (err error) {
	a := t.answer
	if len(t.axes) == 0 {
		all := Series{Key: "all", Name: "All", slot: 1}
		if t.coverage && !t.narrowed {
			all.Members, err = s.members(ctx)
		}
		a.Series, t.slots = []Series{all}, 2
		return err
	}
	if q.frame != nil && q.frame.unlisted {
		return t.learnGroups(ctx)
	}
	slots, value, err := t.survey(ctx, q, s)
	if err != nil {
		return err
	}
	t.slots = 1 + int(slices.Max(append(slots, 0)))
	if q.Limit > 0 && q.Limit < len(slots) {
		a.Cut = len(slots) - q.Limit
	}
	if a.Cut > 0 && q.Order != facets.ByName && a.cutsByLatest(q) {
		value, err = t.latestValues(ctx)
		if err != nil {
			return err
		}
	}
	kept := len(slots) - a.Cut
	slots = arrange.Contenders(slots, q.Order, value, q.Limit)
	t.sortByName(slots)
	arrange.Sort(slots, q.Order, value)
	a.Series = t.seriesOf(slots[:kept])
	if q.Others && a.Cut > 0 {
		a.Series = append(a.Series, t.other(slots[:kept]))
	}
	return nil
}

// other is the series of all but some slots. It has members only where they are expected to report.
func (t *tableQuery) other(kept []uint32) Series {
	if !t.coverage || t.narrowed || len(t.axes) != 1 {
		return pool(nil)
	}
	cut := slices.Clone(t.axes[0].listed)
	for _, slot := range kept {
		cut[slot-1].Members = nil
	}
	return pool(cut)
}

// survey returns the slots of all series, and their values over the whole range if the order needs those.
//
// Entities and their groups have a series whether they have rows in the range or not.
// Where a dimension narrows the rows, only what occurs, or was named, has one.
func (t *tableQuery) survey(ctx context.Context, q Question, s *selector) (slots []uint32, value func(uint32) float64, err error) {
	allListed := !t.narrowed && len(t.axes) == 1
	var grid pivot.Grid
	if !allListed || q.Order != facets.ByName {
		grid, err = t.firstPass(ctx, q)
		if err != nil {
			return nil, nil, err
		}
	}
	value = func(uint32) float64 { return math.NaN() }
	if !t.answer.Range.Empty() {
		value = func(slot uint32) float64 { return grid.At(0, slot).Value }
	}
	if allListed {
		for i := range t.axes[0].listed {
			slots = append(slots, uint32(i+1))
		}
		return slots, value, nil
	}
	slots = grid.Occupied()
	if len(t.axes) == 1 {
		for _, named := range t.axes[0].named(t.rows, s) {
			if at, occurs := slices.BinarySearch(slots, named); !occurs {
				slots = slices.Insert(slots, at, named)
			}
		}
	}
	return slots, value, nil
}

// firstPass goes over all slots. Where it can, it gives the answer's numbers too.
func (t *tableQuery) firstPass(ctx context.Context, q Question) (pivot.Grid, error) {
	const fewCells = 1 << 18
	a, plan := t.answer, t.plan
	cells := a.Buckets.Len()
	for _, x := range t.axes {
		cells *= x.places(t.rows)
	}
	few := cells <= fewCells && t.rows.Stream == nil // a stream's groups are not known yet
	if a.Buckets.Len() == 1 || q.Order == facets.ByName && q.Subject != facets.Values && few {
		grid, err := t.run(ctx, plan, a.Buckets)
		t.grid = &grid
		return grid, err
	}
	if q.Order == facets.ByName && !track.Applies(plan.Statistic) {
		plan.Statistic = kpi.Statistic{Function: kpi.Count}
	}
	return t.run(ctx, plan, a.wholeRange())
}

// latestValues gives those of the latest bucket in which any series has one.
func (t *tableQuery) latestValues(ctx context.Context) (func(uint32) float64, error) {
	a, pooled := t.answer, t.plan
	latest := a.Buckets.Len() - 1
	if math.IsNaN(a.Statistic.OfNothing()) {
		pooled.Statistic, pooled.Regroup = kpi.Statistic{Function: kpi.Count}, slices.Repeat([]uint32{1}, t.slots)
		pooled.Regroup[0] = 0
		counts, err := t.run(ctx, pooled, a.Buckets)
		if err != nil {
			return nil, err
		}
		for latest > 0 && counts.At(latest, 1).Count == 0 {
			latest--
		}
	}
	grid, err := t.run(ctx, t.plan, a.oneBucket(a.Buckets.At(latest)))
	return func(slot uint32) float64 { return grid.At(0, slot).Value }, err
}

func (t *tableQuery) sortByName(slots []uint32) {
	if len(t.axes) == 1 {
		t.axes[0].sort(t.rows, slots)
		return
	}
	pair := t.plan.Pairs.Pair
	firsts := t.ranks(t.axes[0], slots, func(slot uint32) uint32 { return pair(slot).First })
	seconds := t.ranks(t.axes[1], slots, func(slot uint32) uint32 { return pair(slot).Second })
	slices.SortFunc(slots, func(a, b uint32) int {
		return cmp.Or(firsts[pair(a).First]-firsts[pair(b).First], seconds[pair(a).Second]-seconds[pair(b).Second])
	})
}

// ranks numbers the places that the slots have on one axis, in the order of their names.
func (t *tableQuery) ranks(x axis, slots []uint32, placeOf func(slot uint32) uint32) map[uint32]int {
	places := make([]uint32, len(slots))
	for i, slot := range slots {
		places[i] = placeOf(slot)
	}
	slices.Sort(places)
	places = slices.Compact(places)
	x.sort(t.rows, places)
	ranks := make(map[uint32]int, len(places))
	for rank, place := range places {
		ranks[place] = rank
	}
	return ranks
}

func (t *tableQuery) seriesOf(slots []uint32) []Series {
	seriesOf := t.axes[0].namer(t.rows)
	if len(t.axes) == 2 {
		first, second := seriesOf, t.axes[1].namer(t.rows)
		seriesOf = func(slot uint32) Series {
			pair := t.plan.Pairs.Pair(slot)
			return pairOf(first(pair.First), second(pair.Second))
		}
	}
	series := make([]Series, len(slots), len(slots)+1)
	for i, slot := range slots {
		series[i] = seriesOf(slot)
		series[i].slot = slot
	}
	return series
}
