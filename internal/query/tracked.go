package query

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/query/track"
	"kpiserver/kpi"
)

// newTracker takes buckets that are in the times of the measurements; see Answer.lag.
func (a *Answer) newTracker(buckets kpi.Buckets, within kpi.Range) *track.Tracker {
	return &track.Tracker{Statistic: a.Statistic, Buckets: buckets, Range: within, Until: a.latest + a.lag, Together: a.table != nil}
}

// tracking wraps the two ends of a roll-up of the first count series, so that a tracker gives its values.
func (a *Answer) tracking(ctx context.Context, count int, buckets kpi.Buckets, emit emitter) (runs, emitter, error) {
	slot := []uint32{0}
	states := make([]track.Member, len(a.members.ofFirst(count)))
	err := a.readBefore(ctx, a.members.ofFirst(count), func(member int, block kpi.Block) {
		last := block.Len() - 1
		a.newTracker(buckets, kpi.Range{}).Add(&states[member], slot, block.Times[last], block.Values[last], block.Weight(last))
	})
	trackers := map[int]*track.Tracker{} // by series, of which two are open at most
	trackerOf := func(series int) *track.Tracker {
		if trackers[series] == nil {
			trackers[series] = a.newTracker(buckets, a.Range.Later(a.lag))
		}
		return trackers[series]
	}
	watched := func(yield func(dao.Run, error) bool) {
		for run, err := range a.blocks(ctx, count, a.Range) {
			series, _ := slices.BinarySearch(a.members.ends, run.Index+1)
			tracker := trackerOf(series)
			for i, t := range run.Block.Times {
				tracker.Add(&states[run.Index], slot, t, run.Block.Values[i], run.Block.Weight(i))
			}
			if !yield(run, err) {
				return
			}
		}
	}
	next := 0
	tracked := func(aggregates []kpi.Aggregate) bool {
		tracker := trackerOf(next)
		for member := len(a.members.ofFirst(next)); member < a.members.ends[next]; member++ {
			tracker.End(&states[member])
		}
		for i := range aggregates {
			aggregates[i].Value = tracker.Value(0, i)
		}
		delete(trackers, next)
		next++
		return emit(aggregates)
	}
	return watched, tracked, err
}

// readBefore calls use with blocks from before the range, in ascending time, so that each member's
// last has its newest measurement of that time. It looks ever further back for those that have none.
func (a *Answer) readBefore(ctx context.Context, members []dao.Series, use func(member int, block kpi.Block)) error {
	const firstCadences, growth = 4, 8
	start := a.Range.From + a.lag
	var pending []int
	for i, member := range members {
		matters := member.Extent.To > start || a.Statistic.Function != kpi.Increase
		if !member.Extent.Empty() && member.Extent.From < start && matters {
			pending = append(pending, i)
		}
	}
	for length := max(firstCadences*a.Metric.Cadence.Length(), kpi.OneMinute); len(pending) > 0; length *= growth {
		reading := dao.Reading{Range: kpi.Range{From: kpi.MinTime, To: start}}
		for _, i := range pending {
			tail := members[i]
			tail.Extent.From = max(tail.Extent.From, min(tail.Extent.To, start)-length)
			reading.Series = append(reading.Series, tail)
		}
		found := map[int]bool{}
		for run, err := range filtered(a.data.Read(ctx, reading), a.filter) {
			if err != nil {
				return err
			}
			found[run.Index] = true
			use(pending[run.Index], run.Block)
		}
		var left []int
		for place, i := range pending {
			if !found[place] && reading.Series[place].Extent.From > members[i].Extent.From {
				left = append(left, i)
			}
		}
		pending = left
	}
	return nil
}

func (a *Answer) tracks() bool { return track.Applies(a.Statistic) }
