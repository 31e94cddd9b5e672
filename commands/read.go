package commands

import (
	"context"
	"iter"
	"math"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// read yields the measurements that pass above and below, of the members of
// the first count series. It holds the limit on measurements.
func (j *job) read(ctx context.Context, count int, within kpi.Range) iter.Seq2[dao.Run, error] {
	count = min(count, len(j.series))
	reading := dao.Reading{Series: membersOf(j.series[:count]), Range: within.Intersect(j.model.Range)}
	if len(j.series)-count <= mostSpare {
		reading.Spare = membersOf(j.series[count:])
	}
	return j.sift(ctx, count, within, j.data.Read(ctx, reading))
}

// readToRollUp is like read, but gives summaries where the source makes them faster.
func (j *job) readToRollUp(ctx context.Context, count int, statistic kpi.Statistic, buckets kpi.Buckets) (iter.Seq2[dao.Run, error], error) {
	summaries, err := j.data.Summaries(ctx, dao.Rolling{
		Series: membersOf(j.series), Wanted: len(membersOf(j.series[:count])),
		Range: j.model.Range, Buckets: buckets, Statistic: statistic, Filter: j.filter(),
	})
	if summaries == nil {
		return j.read(ctx, count, j.model.Range), err
	}
	return j.sift(ctx, count, j.model.Range, summaries), err
}

func (j *job) filter() kpi.Filter {
	return kpi.Filter{Above: j.model.Request.Above, Below: j.model.Request.Below}
}

// sift counts and filters the runs of the first count series.
func (j *job) sift(ctx context.Context, count int, within kpi.Range, runs iter.Seq2[dao.Run, error]) iter.Seq2[dao.Run, error] {
	return func(yield func(dao.Run, error) bool) {
		if err := j.probe(ctx, count); err != nil {
			yield(dao.Run{}, err)
			return
		}
		if within.From <= j.model.Range.From {
			j.measurements = 0 // the limit holds for each pass over the data
		}
		filter := j.filter()
		for run, err := range runs {
			if j.measurements += int64(run.Block.Len()) + run.Summed.Read; err == nil && j.measurements > j.model.Limits.Measurements {
				err = j.tooManyMeasurements()
			}
			if err != nil {
				yield(dao.Run{}, err)
				return
			}
			if run.Block = filter.Apply(run.Block); run.Block.Len()+len(run.Summed.Stretches) > 0 && !yield(run, nil) {
				return
			}
		}
	}
}

// mostSpare bounds the series that a picture leaves out but reads all the
// same, because its CSV is likely to be asked for next.
const mostSpare = 1000

// probe refuses early what would pass the limit on measurements. An estimate
// alone can be far off, so a fiftieth of the limit is read to confirm it.
func (j *job) probe(ctx context.Context, count int) error {
	if count <= j.probed {
		return nil
	}
	j.probed = count
	members, within, limit := membersOf(j.series[:count]), j.model.Range, float64(j.model.Limits.Measurements)
	estimate, err := j.data.Estimate(ctx, members, within)
	if err != nil || estimate <= limit {
		return err
	}
	read := 0.0
	for run, err := range j.data.Read(ctx, dao.Reading{Series: members, Range: within}) {
		if err != nil {
			return err
		}
		if read += float64(run.Block.Len()); read < limit/50 {
			continue
		}
		started := members[run.Index]
		started.Extent.To = run.Block.Times[run.Block.Len()-1] + 1
		expected, err := j.data.Estimate(ctx, append(members[:run.Index:run.Index], started), within)
		if err == nil && read >= expected/2 && estimate*min(read/expected, 1) > limit*1.1 {
			err = j.tooManyMeasurements()
		}
		return err
	}
	return nil
}

func (j *job) tooManyMeasurements() error {
	return facets.Invalidf("from",
		"This would read more than %s measurements, the most for one reply (limits.measurements). Try a shorter range, such as from=latest-7d, or fewer entities.",
		words.Count(j.model.Limits.Measurements))
}

// fold rolls up the first count series, one at a time, and hands each result
// to emit until that returns false.
func (j *job) fold(ctx context.Context, count int, statistic kpi.Statistic, buckets kpi.Buckets, emit func([]kpi.Aggregate) bool) error {
	runs, err := j.readToRollUp(ctx, count, statistic, buckets)
	if err != nil {
		return err
	}
	f := folder{series: j.series[:count], rollup: kpi.NewRollup(statistic, buckets), emit: emit}
	for run, err := range runs {
		if err != nil {
			return err
		}
		if !f.reach(run.Index) {
			return nil
		}
		f.rollup.Add(run.Block)
		for _, stretch := range run.Summed.Stretches {
			f.rollup.AddSummary(stretch.From, stretch.Summary)
		}
		if f.rollup.Held() > j.model.Limits.PercentileValues {
			return facets.Invalidf("from",
				"A percentile can hold %s measurements of one series at once (limits.percentile_values). Try a shorter range, such as from=latest-7d, or fewer entities.",
				words.Count(j.model.Limits.PercentileValues))
		}
	}
	f.finish()
	return nil
}

// folder walks the members of consecutive series, those without measurements too.
type folder struct {
	series  []pooled // those not yet emitted
	rollup  *kpi.Rollup
	emit    func([]kpi.Aggregate) bool
	member  int // of series[0], the next to start
	started int // members, over all series
}

// reach makes the member with this index the current one. It returns false
// when emit does, or when the members run out.
func (f *folder) reach(index int) bool {
	for f.started <= index && len(f.series) > 0 {
		if f.member == len(f.series[0].members) {
			if f.series, f.member = f.series[1:], 0; !f.emit(f.rollup.Finish()) {
				return false
			}
			continue
		}
		if extent := f.series[0].members[f.member].Extent; !extent.Empty() {
			f.rollup.Member(extent.From)
		}
		f.member, f.started = f.member+1, f.started+1
	}
	return len(f.series) > 0
}

func (f *folder) finish() { f.reach(math.MaxInt - 1) }
