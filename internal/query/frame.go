package query

import (
	"context"
	"math"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/query/pivot"
	"kpiserver/kpi"
)

// frame has a question answered in buckets that are given, and need not be the calendar's.
type frame struct {
	within  kpi.Range
	open    dao.OpenEnds // of within
	buckets kpi.Buckets
	every   kpi.Period // each bound within the range is one of this period's; zero if there is no such period
	asked   kpi.Period // the bucket size of the reply

	weights  bool // a mean gives its weight in place of its value
	unlisted bool // the series will be picked, so they need not be found
}

// noSlot is that of a series which has no row.
const noSlot = math.MaxUint32

// pick makes the answer's series those with the keys of some that another answer may have
// given. Other, which must be last, becomes the pool of all the rest.
func (a *Answer) pick(wanted []Series) error {
	hasOther := len(wanted) > 0 && wanted[len(wanted)-1].Other
	if hasOther {
		wanted = wanted[:len(wanted)-1]
	}
	if a.table != nil {
		return a.table.pick(wanted, hasOther)
	}
	places := placesByKey(a.uncut)
	picked, taken := make([]Series, len(wanted)), make([]bool, len(a.uncut))
	for i, series := range wanted {
		place, found := places[series.identity()]
		if found {
			picked[i], taken[place] = a.uncut[place], true
		}
		a.ranked = a.ranked && found
	}
	if hasOther {
		var rest []Series
		for i, series := range a.uncut {
			if !taken[i] {
				rest = append(rest, series)
			}
		}
		picked, a.ranked = append(picked, pool(rest)), false
	}
	a.probed = 0
	a.setSeries(picked)
	return nil
}

// identity tells series apart, which the keys of pairs do not if their parts hold a slash.
type identity struct{ key, first string }

func (s Series) identity() identity { return identity{key: s.Key, first: s.First} }

func placesByKey(series []Series) map[identity]int {
	places := make(map[identity]int, len(series))
	for i, one := range series {
		places[one.identity()] = i
	}
	return places
}

// learnGroups has the dictionaries of a stream filled, so that keys can be looked up.
func (t *tableQuery) learnGroups(ctx context.Context) error {
	if t.rows.Stream == nil || !t.narrowed {
		return nil
	}
	plan := t.plan
	plan.Statistic = kpi.Statistic{Function: kpi.Count}
	if t.answer.tracks() { // a group may have all its rows before the range
		plan.Statistic = t.plan.Statistic
	}
	_, err := t.run(ctx, plan, t.answer.wholeRange())
	return err
}

func (t *tableQuery) pick(wanted []Series, hasOther bool) error {
	a := t.answer
	if len(t.axes) == 0 { // its one series is the pool of all, and so is Other if it stands alone
		return nil
	}
	placeOf := make([]func(key string) uint32, len(t.axes))
	for i, x := range t.axes {
		placeOf[i] = x.finder(t.rows)
	}
	a.Series = make([]Series, len(wanted), len(wanted)+1)
	var slots []uint32
	for i, series := range wanted {
		slot, err := t.slotOf(series, placeOf)
		if err != nil {
			return tooManyPairs(a.limits.Pairs)
		}
		if slot == 0 {
			a.Series[i].slot = noSlot
			continue
		}
		if len(t.axes) == 1 && t.axes[0].dimension == "" {
			a.Series[i] = t.axes[0].listed[slot-1]
		}
		a.Series[i].slot = slot
		slots = append(slots, slot)
	}
	t.slots = 1 + int(slices.Max(append(slots, 0)))
	if hasOther {
		a.Series = append(a.Series, t.other(slots))
	}
	return nil
}

// slotOf gives 0 for a series that no row can be in.
func (t *tableQuery) slotOf(series Series, placeOf []func(key string) uint32) (uint32, error) {
	if len(placeOf) == 1 {
		return placeOf[0](series.Key), nil
	}
	return t.plan.Pairs.Number(pivot.Pair{First: placeOf[0](series.First), Second: placeOf[1](series.Second)})
}
