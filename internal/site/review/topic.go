package review

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// topic is a main metric, with what has been found out about how to show it.
type topic struct {
	candidate
	frame
	planner Planner
	metric  kpi.Metric // with its cadence
	title   string
	outline model.Outline
	subject facets.Subject

	whole    float64 // its value over the recent past
	filtered bool    // the board's filters apply to it
	addsUp   bool    // over time and over series
	pooling
}

// newTopic returns a *facets.Problem for a metric that has nothing to show.
func (p Planner) newTopic(ctx context.Context, c candidate) (*topic, error) {
	t := &topic{candidate: c, planner: p, title: words.MetricTitle(c.data.Metric), addsUp: outline.AddsUp(c.data)}
	if metric := c.data.Metric; metric.CountsRows && metric.Key == "rows" {
		t.title = cmp.Or(words.FileTitle(metric), t.title) // the rows of tickets.csv are tickets
	}
	var err error
	t.outline, err = outline.Of(ctx, c.data)
	if err != nil {
		return nil, err
	}
	t.subject = t.outline.Subject
	if !c.data.InTable() {
		t.outline.Breakdowns = append(t.outline.Breakdowns, entityBreakdown(c.data.Entities()))
	}
	t.metric, err = c.data.Timed(ctx)
	if err != nil {
		return nil, err
	}
	if err := t.setFrame(ctx); err != nil {
		return nil, err
	}
	t.filtered = true
	whole := t.overall(t.view(facets.Rank))
	found, err := t.try(whole)
	if isProblem(err) { // its tiles will say that they are not narrowed
		t.filtered = false
		found, err = t.try(whole)
	}
	if err != nil {
		return nil, err
	}
	if len(found.firsts()) == 0 {
		return nil, facets.NotFoundf("", "The metric has no value in the range.")
	}
	t.addsUp = t.addsUp || found.Measure().AddsOverTime // as a formula may
	t.whole = found.firsts()[0]
	return t, t.setPooling(ctx)
}

func entityBreakdown(entities []kpi.Entity) model.Breakdown {
	const mostTried = 100
	var some []kpi.Group
	for _, entity := range entities[:min(len(entities), mostTried)] {
		some = append(some, kpi.Group{Key: entity.Key, Name: cmp.Or(entity.Name, entity.Key)})
	}
	b := model.Breakdown{Groups: len(entities), Sample: some}
	if len(entities) <= model.FewGroups {
		b.Few = some
	}
	return b
}

// view is of all the metric's rows in the recent past.
func (t *topic) view(style facets.Style) facets.Request {
	r := facets.Request{
		Metric: t.metric.Key, Facets: facets.Facets{Type: facets.HTML, Subject: t.subject, Style: style, Grouping: facets.All},
		From: t.recentFrom, To: t.to, Every: t.every, WeekStart: t.weekStart, Entity: t.entity, Group: slices.Clip(t.groups),
	}
	if !t.addsUp { // a total must be that of the file, and an odd amount may be a refund
		r.Above, r.Below = t.metric.LowPlaceholder, t.metric.HighPlaceholder
	}
	return r
}

// hasStopped reports whether the second half of the recent past has no value.
func (t *topic) hasStopped() (bool, error) {
	found, err := t.try(t.pooled(t.view(facets.Line)))
	if err != nil || len(found.columns) == 0 {
		return true, err
	}
	buckets := found.columns[0].Aggregates
	return !slices.ContainsFunc(buckets[len(buckets)/2:], func(a kpi.Aggregate) bool { return !math.IsNaN(a.Value) }), nil
}

// by makes a series of each group, or with no classification of each entity.
func by(r facets.Request, classification string) facets.Request {
	r.Grouping, r.By = facets.Groups, classification
	if classification == "" {
		r.Grouping = facets.Entities
	}
	return r
}

// trial is the numbers of a view that has been tried.
type trial struct {
	*model.Model
	columns []model.Column
}

// try reads a view as its tile would show it.
func (t *topic) try(r facets.Request) (trial, error) {
	asked := t.planner.Asked
	if t.filtered {
		r.Group, r.Without = slices.Concat(r.Group, asked.Group), slices.Concat(r.Without, asked.Without)
		if len(r.Entity) == 0 {
			r.Entity = asked.Entity
		}
	}
	r.Zone, r.Now, r.YearStart = asked.Zone, asked.Now, asked.YearStart
	r.Above, r.Below = cmp.Or(asked.Above, r.Above), cmp.Or(asked.Below, r.Below)
	r.Type, r.Style = facets.JSON, facets.Line
	m, err := t.planner.Run(r)
	if err != nil {
		return trial{}, err
	}
	if m.Rolled == nil {
		return trial{}, facets.NotFoundf("", "The handler table gives no roll-up here.")
	}
	found := trial{Model: m}
	for column, err := range m.Columns(len(m.Series)) {
		if err != nil {
			return trial{}, err
		}
		found.columns = append(found.columns, column)
	}
	return found, nil
}

// values counts those that are not missing.
func (f trial) values() (count int) {
	for _, column := range f.columns {
		for _, aggregate := range column.Aggregates {
			if !math.IsNaN(aggregate.Value) {
				count++
			}
		}
	}
	return count
}

// firsts returns each series' first value, if it has one.
func (f trial) firsts() (values []float64) {
	for _, column := range f.columns {
		if len(column.Aggregates) > 0 && !math.IsNaN(column.Aggregates[0].Value) {
			values = append(values, column.Aggregates[0].Value)
		}
	}
	return values
}

// filterOf names a group, or with no classification an entity.
func filterOf(classification, key string) string {
	if classification == "" {
		return facets.Literal(key)
	}
	return rules.OneGroup(classification, key).String()
}

// headerOf is what the data calls a classification, or its entities. It may be empty.
func (t *topic) headerOf(b model.Breakdown) string {
	return cmp.Or(b.Classification, t.data.EntityName(), t.metric.EntityColumn)
}
