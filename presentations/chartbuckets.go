package presentations

import (
	"math"
	"slices"

	"kpiserver/internal/chart"
	"kpiserver/internal/query/arrange"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

func (d *drawing) addBuckets(m *model.Model) error {
	spec, buckets := &d.spec, m.Rolled.Buckets
	spec.Bucketed, spec.Step = true, m.Rolled.Every
	spec.Additive = m.Measure().AddsOverSeries
	if buckets.Len() > 0 && spec.Style != chart.Scorecard {
		spec.Range = kpi.Range{From: buckets.At(0).From, To: buckets.At(buckets.Len() - 1).To}
	}
	if spec.Style == chart.Rank && buckets.Len() > 1 {
		return d.addLatestBucket(m)
	}
	d.columns = make([]model.Column, len(d.origins))
	origin := 0
	for column, err := range m.Columns(d.seriesToRead()) {
		if err != nil {
			return err
		}
		if at := slices.Index(d.origins, origin); at >= 0 {
			d.columns[at] = column
		}
		origin++
	}
	if spec.Style == chart.Scorecard {
		d.addScores(m)
		return nil
	}
	d.addPoints(m, buckets)
	d.addLimits()
	return nil
}

// addLatestBucket fills a ranking whose request has several buckets. There is
// one bar a series, so it takes the latest bucket that has a value, and names it.
func (d *drawing) addLatestBucket(m *model.Model) error {
	var lasts []model.Column
	all := func(yield func([]kpi.Aggregate, error) bool) { // the leader may be any of them
		for column, err := range m.Columns(len(m.Series)) {
			if err == nil {
				lasts = append(lasts, lastValued(column))
			}
			if !yield(column.Aggregates, err) {
				return
			}
		}
	}
	latest, places, err := arrange.RankLatest(all, m.Request.Order())
	if err != nil {
		return err
	}
	var order, others []int
	for _, place := range places {
		if m.Series[place.Series].Other { // it is no contender, and stays last
			others = append(others, place.Series)
		} else {
			order = append(order, place.Series)
		}
	}
	d.choose(m, append(order, others...))
	bucket, only := m.Rolled.Buckets.At(latest), oneBucket(m.Rolled.Buckets, latest)
	for _, origin := range d.origins {
		column := lasts[origin]
		if column.Buckets.At(0) != bucket {
			column = model.Column{Aggregates: []kpi.Aggregate{{Value: math.NaN()}}, Buckets: only}
		}
		d.columns = append(d.columns, column)
	}
	d.addPoints(m, only)
	d.spec.Subtitle = join(" · ", d.spec.Subtitle, words.Range(bucket, m.Calendar()))
	d.spec.Footer = footer(m, period(m, bucket.Intersect(m.Range)))
	return nil
}

// lastValued is a copy of the column's last bucket that has a value, or else its first.
func lastValued(column model.Column) model.Column {
	at := len(column.Aggregates) - 1
	for at > 0 && math.IsNaN(column.Aggregates[at].Value) {
		at--
	}
	last := model.Column{Aggregates: []kpi.Aggregate{column.Aggregates[at]}, Buckets: oneBucket(column.Buckets, at)}
	if column.Earlier != nil {
		last.Earlier = []model.Comparison{column.Earlier[at]}
	}
	if column.Targets != nil {
		last.Targets = []kpi.Target{column.Targets[at]}
	}
	return last
}

func oneBucket(buckets kpi.Buckets, at int) kpi.Buckets {
	bucket := buckets.At(at)
	return kpi.BucketsBetween([]kpi.Time{bucket.From, bucket.To}).WithSettled(buckets.Settled())
}

// addPoints gives the spec's series the values, earlier values and targets of their columns.
func (d *drawing) addPoints(m *model.Model, buckets kpi.Buckets) {
	var lines [][]kpi.Aggregate
	var homes []*[]chart.Point
	add := func(home *[]chart.Point, value func(bucket int) float64) {
		line := make([]kpi.Aggregate, buckets.Len())
		for i := range line {
			line[i].Value = value(i)
		}
		lines, homes = append(lines, line), append(homes, home)
	}
	for i, column := range d.columns {
		series := &d.spec.Series[i]
		lines, homes = append(lines, column.Aggregates), append(homes, &series.Points)
		if column.Earlier != nil && d.spec.EarlierName != "" {
			add(&series.Earlier, func(bucket int) float64 { return column.Earlier[bucket].Earlier })
		}
		if column.Targets == nil || d.spec.Style == chart.Heatmap {
			continue
		}
		figure := &d.figures[series.Metric]
		series.TargetName = d.ownTargetName(figure, kpi.Target{})
		if figure.Targets.MinMetric != "" {
			add(&series.TargetMin, func(bucket int) float64 { return column.Targets[bucket].Min.Or(math.NaN()) })
		}
		if figure.Targets.MaxMetric != "" {
			add(&series.TargetMax, func(bucket int) float64 { return column.Targets[bucket].Max.Or(math.NaN()) })
		}
	}
	for i, points := range chart.BucketPoints(lines, buckets) {
		*homes[i] = points
	}
	for i, column := range d.columns {
		series := &d.spec.Series[i]
		if regular := d.figures[series.Metric].Regular; regular || m.Rolled.Derived != nil {
			flagPoints(series, column, regular)
		}
	}
	d.addFixedTargets()
}

// flagPoints says which points are partial for this series, and which lack a member.
func flagPoints(series *chart.Series, column model.Column, regular bool) {
	for i := range series.Points {
		point, bucket := &series.Points[i], i
		if len(series.Points) < len(column.Aggregates) {
			bucket = column.Buckets.Index(point.Time)
		}
		point.Partial = column.Buckets.Partial(bucket)
		point.Lacking = regular && derive.Lacks(column.Aggregates[bucket])
		if series.Earlier != nil {
			series.Earlier[i].Partial = column.Earlier[bucket].Partial
		}
		for _, bound := range [...][]chart.Point{series.TargetMin, series.TargetMax} {
			if bound != nil {
				bound[i].Partial = point.Partial
			}
		}
	}
}

// marks leaves out those of a stack's pooled rest, which is no series to link to.
func (d *drawing) marks(m *model.Model) []model.Mark {
	drawn := slices.DeleteFunc(d.layout.Marks(), func(mark chart.Mark) bool { return mark.Series >= d.shown() })
	marks := make([]model.Mark, len(drawn))
	for i, mark := range drawn {
		point := mark.Point
		if m.Raw != nil && d.spec.Bucketed {
			point.Time, point.End = point.End-kpi.OneDay, 0 // back from the period to its date
		}
		marks[i] = model.Mark{
			Series: d.origins[mark.Series], Box: mark.Box,
			Time: point.Time, End: point.End, Value: point.Value, Partial: point.Partial, Lacking: point.Lacking,
		}
		if m.Rolled == nil {
			continue
		}
		column := &d.columns[mark.Series]
		if column.Control != nil {
			marks[i].Signal = chart.SignalKind(column.Control.Signals[d.bucketOf(column, point)]).Words()
		}
		if column.Earlier != nil {
			marks[i].Comparison = &column.Earlier[d.bucketOf(column, point)]
		}
		if column.Targets != nil {
			marks[i].Target = column.Targets[d.bucketOf(column, point)]
		}
	}
	return marks
}
