package query

import (
	"context"
	"iter"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// runs is a stream of measurements, member by member. An error ends it.
type runs = iter.Seq2[dao.Run, error]

// mostSpare bounds the series that a picture leaves out but reads all the
// same, because its CSV is likely to be asked for next.
const mostSpare = 1000

// Run is consecutive measurements of one series.
type Run struct {
	Series int // its index in the answer
	Block  kpi.Block
	// Label returns the name of a measurement's group in one of the metric's
	// dimensions. It is nil if the metric has none.
	Label func(dimension, measurement int) string
}

// Measurements yields those of the first count series that lie within a part of
// the range and pass the filter: member by member, each in ascending time. An
// error ends it. The count for the limit on measurements goes on from call to call,
// and starts again with a call that begins at the start of the range.
func (a *Answer) Measurements(ctx context.Context, count int, within kpi.Range) iter.Seq2[Run, error] {
	count = min(count, len(a.Series))
	if a.table != nil {
		return a.table.measurements(ctx, a.Series[:count], within)
	}
	return func(yield func(Run, error) bool) {
		for run, err := range a.blocks(ctx, count, within) {
			if !yield(Run{Series: run.Index, Block: run.Block}, err) {
				return
			}
		}
	}
}

func (a *Answer) blocks(ctx context.Context, count int, within kpi.Range) runs {
	reading := dao.Reading{Series: a.members.ofFirst(count), Range: within.Intersect(a.Range).Later(a.lag)}
	if len(a.Series)-count <= mostSpare {
		reading.Spare = a.members.all[len(reading.Series):]
	}
	startsPass := within.From <= a.Range.From
	return filtered(a.limited(ctx, count, startsPass, a.data.Read(ctx, reading)), a.filter)
}

// measurementsOrSummaries has the source add the measurements up, where that is quicker.
func (a *Answer) measurementsOrSummaries(ctx context.Context, count int, buckets kpi.Buckets) (runs, error) {
	if a.lag != 0 { // a source's stretches start on the bounds
		return a.blocks(ctx, count, a.Range), nil
	}
	summaries, err := a.data.Summaries(ctx, dao.Rolling{
		Series: a.members.all, Wanted: len(a.members.ofFirst(count)),
		Range: a.Range, Open: a.open, Buckets: buckets, Calendar: a.clock.Calendar, Statistic: a.Statistic, Filter: a.filter,
	})
	if err != nil {
		return nil, err
	}
	if summaries == nil {
		return a.blocks(ctx, count, a.Range), nil
	}
	return filtered(a.limited(ctx, count, true, summaries), a.filter), nil
}

// filtered drops the measurements that a filter does not keep, and then the runs that are empty.
func filtered(all runs, filter kpi.Filter) runs {
	return func(yield func(dao.Run, error) bool) {
		for run, err := range all {
			if err != nil {
				yield(dao.Run{}, err)
				return
			}
			run.Block = filter.Apply(run.Block)
			if run.Block.Len() == 0 && len(run.Summed.Stretches) == 0 {
				continue
			}
			if !yield(run, nil) {
				return
			}
		}
	}
}

// limited holds the runs of the first count series to the limit on measurements.
func (a *Answer) limited(ctx context.Context, count int, startsPass bool, all runs) runs {
	return func(yield func(dao.Run, error) bool) {
		if err := a.probe(ctx, count); err != nil {
			yield(dao.Run{}, err)
			return
		}
		if startsPass {
			a.read = 0
		}
		for run, err := range all {
			a.read += int64(run.Block.Len()) + run.Summed.Read
			if err == nil && a.read > a.limits.Measurements {
				err = a.tooManyMeasurements()
			}
			if !yield(run, err) || err != nil {
				return
			}
		}
	}
}

// probe refuses early what would pass the limit on measurements. An estimate
// alone can be far off, so a fiftieth of the limit is read to confirm it.
func (a *Answer) probe(ctx context.Context, count int) error {
	if count <= a.probed {
		return nil
	}
	a.probed = count
	members, limit := a.members.ofFirst(count), float64(a.limits.Measurements)
	estimate, err := a.data.Estimate(ctx, members, a.Range)
	if err != nil || estimate <= limit {
		return err
	}
	found, expected, err := a.sample(ctx, members, limit/50)
	if err != nil || found == 0 {
		return err
	}
	trustworthy := found >= expected/2
	corrected := estimate * min(found/expected, 1)
	if trustworthy && corrected > limit*1.1 {
		return a.tooManyMeasurements()
	}
	return nil
}

// sample reads the first so many measurements, and says how many the estimate
// expected in their place. It finds none if there are fewer in all.
func (a *Answer) sample(ctx context.Context, members []dao.Series, size float64) (found, expected float64, err error) {
	for run, err := range a.data.Read(ctx, dao.Reading{Series: members, Range: a.Range}) {
		if err != nil {
			return 0, 0, err
		}
		found += float64(run.Block.Len())
		if found < size {
			continue
		}
		covered := slices.Clone(members[:run.Index+1])
		covered[run.Index].Extent.To = run.Block.Times[run.Block.Len()-1] + 1
		expected, err := a.data.Estimate(ctx, covered, a.Range)
		return found, expected, err
	}
	return 0, 0, nil
}

func (a *Answer) tooManyMeasurements() error {
	return facets.Invalidf("from", "This would read more than %s measurements, the most for one reply (limits.measurements). "+
		"Try a shorter range, such as from=latest-7d, or fewer entities.", words.Count(a.limits.Measurements))
}
