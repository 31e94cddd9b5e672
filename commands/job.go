package commands

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// job is what the commands share for one request: the range, the series and
// the count of what was read.
type job struct {
	data   *dao.Dataset
	model  *model.Model
	clock  facets.Clock
	series []pooled
	ranked bool // each series has its overall value

	measurements int64 // read so far
	probed       int   // the volume of the first so many series is known to be within the limit
}

// pooled is one series of the reply.
type pooled struct {
	key, name string
	members   []dao.Series
	overall   []kpi.Aggregate // the one bucket of the whole range, or none if that is empty
}

func membersOf(series []pooled) []dao.Series {
	members := make([]dao.Series, 0, len(series))
	for _, one := range series {
		members = append(members, one.members...)
	}
	return members
}

// newJob sets the model's metric, range and classification, and selects the series.
func newJob(ctx context.Context, data *dao.Dataset, m *model.Model) (*job, error) {
	j := &job{data: data, model: m}
	m.Metric, m.Classifications = data.Metric, data.Classifications()
	m.Metric.Target = cmp.Or(m.Request.Target, m.Metric.Target)
	chosen, err := newSelection(data, m.Request)
	if err != nil {
		return nil, err
	}
	m.By = chosen.by
	if m.Metric.Cadence, err = data.Cadence(ctx); err != nil {
		return nil, err
	}
	if err := j.resolveRange(ctx); err != nil {
		return nil, err
	}
	if j.series, err = chosen.series(ctx); err != nil {
		return nil, err
	}
	return j, nil
}

// arrange sorts the series, cuts them to the limit and puts them in the model.
func (j *job) arrange(ctx context.Context, statistic kpi.Statistic) error {
	request := j.model.Request
	if order := request.Order(); order != facets.ByName && len(j.series) > 1 {
		if err := j.rank(ctx, statistic, order); err != nil {
			return err
		}
	}
	if request.Limit > 0 {
		j.series = j.series[:min(len(j.series), request.Limit)]
	}
	var extent kpi.Range
	j.model.Series = make([]model.Series, len(j.series))
	for i, series := range j.series {
		j.model.Series[i] = model.Series{Key: series.key, Name: series.name, Members: len(series.members)}
		for _, member := range series.members {
			extent = extent.Hull(member.Extent)
		}
	}
	if !extent.Empty() {
		j.model.Newest = kpi.Range{From: extent.To - 1, To: extent.To}
	}
	return nil
}

// rank sorts by the value over the whole range. Ties keep the order of names.
func (j *job) rank(ctx context.Context, statistic kpi.Statistic, order facets.Sort) error {
	whole, _ := j.model.Calendar().Buckets(j.model.Range, kpi.One(kpi.All), j.clock.Now, 1)
	next := 0
	err := j.fold(ctx, len(j.series), statistic, whole, func(overall []kpi.Aggregate) bool {
		j.series[next].overall = overall
		next++
		return true
	})
	if err != nil {
		return err
	}
	place := func(series pooled) float64 {
		switch {
		case len(series.overall) == 0 || math.IsNaN(series.overall[0].Value):
			return math.Inf(1)
		case order == facets.ByValueDescending:
			return -series.overall[0].Value
		}
		return series.overall[0].Value
	}
	slices.SortStableFunc(j.series, func(a, b pooled) int { return cmp.Compare(place(a), place(b)) })
	j.ranked = true
	return nil
}

// replayOverall yields what rank computed, which saves reading it all again.
func (j *job) replayOverall(count int, yield func([]kpi.Aggregate, error) bool) {
	for _, series := range j.series[:count] {
		if !yield(series.overall, nil) {
			return
		}
	}
}
