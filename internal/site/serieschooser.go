package site

import (
	"cmp"
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/kpi"
	"kpiserver/model"
)

const (
	mostLines = model.FewGroups
	// A source with more entities is judged by a sample of them, so that a list
	// of many metrics loads no roster.
	largeSource, sampled = 2000, 64
	// firstViewMeasurements is how many measurements a first view may read.
	firstViewMeasurements = 5_000_000
)

// seriesChooser is the viewChooser of a regular series.
type seriesChooser struct {
	window
	visit     Visit
	data      *dao.Dataset
	outline   model.Outline
	entities  int     // that have the metric; in a large source, that may have it
	perEntity float64 // about the measurements in the window
}

func (v Visit) newSeriesChooser(ctx context.Context, data *dao.Dataset, outline model.Outline) (*seriesChooser, error) {
	roster, entities, err := sampleRoster(ctx, data)
	if err != nil {
		return nil, err
	}
	v, err = v.inWeeksOf(ctx, data, roster)
	if err != nil {
		return nil, err
	}
	c := &seriesChooser{visit: v, data: data, outline: outline, entities: entities}
	extent, err := query.MainExtent(ctx, data, roster, v.Base.Now, firstViewMeasurements)
	if err != nil {
		return nil, err
	}
	c.window = v.windowOn(data.Metric, extent, extent)
	if extent != roster.Extent {
		return c, c.keepTo(ctx, extent, roster.Extent)
	}
	if float64(c.entities)*float64(c.history/kpi.OneSecond) > firstViewMeasurements {
		c.perEntity, err = data.Estimate(ctx, []dao.Series{{Extent: roster.Extent}}, roster.Extent)
	}
	return c, err
}

// sampleRoster returns the metric's roster and its length. In a large source it
// returns a sample, and about how many entities have the metric.
func sampleRoster(ctx context.Context, data *dao.Dataset) (roster dao.Roster, entities int, err error) {
	all := data.Entities()
	if len(all) > largeSource && !data.InTable() {
		keys := make([]string, sampled)
		for i := range keys {
			keys[i] = all[i*len(all)/sampled].Key
		}
		roster, err = data.RosterOf(ctx, keys)
		if err != nil || len(roster.Series) > 0 {
			return roster, len(all) * len(roster.Series) / sampled, err
		}
	}
	roster, err = data.Roster(ctx)
	return roster, len(roster.Series), err
}

// keepTo makes links show a part of the whole extent.
func (c *seriesChooser) keepTo(ctx context.Context, part, whole kpi.Range) error {
	cadence, err := c.data.Cadence(ctx)
	if err != nil {
		return err
	}
	metric := c.data.Metric
	metric.Cadence = cadence
	c.window = c.visit.windowOn(metric, part, whole)
	c.perEntity = float64(c.history) / float64(max(cadence.Length(), 1)) // the source's estimate counts the gap
	return nil
}

// metric shows few entities side by side, and many by the first classification
// that has few groups, or else pooled.
func (c *seriesChooser) metric() string {
	if c.entities <= mostLines {
		return c.allEntities()
	}
	for _, classification := range c.data.Classifications() {
		if b, _ := c.outline.Breakdown(classification); b.Groups >= 2 && b.Groups <= mostLines {
			return c.classification(classification)
		}
	}
	return c.link(facets.Request{}, c.entities, c.overTime(facets.All))
}

func (c *seriesChooser) classification(name string) string {
	wanted := c.overTime(facets.Groups)
	if b, _ := c.outline.Breakdown(name); b.Groups > mostLines {
		wanted.Style = facets.Heatmap
	}
	return c.link(facets.Request{By: name}, c.entities, wanted)
}

func (c *seriesChooser) allEntities() string { return c.members(facets.Request{}, c.entities) }

func (c *seriesChooser) comparison() string {
	lines := c.overTime(facets.Entities)
	lines.Style = facets.Line
	return c.link(facets.Request{}, min(c.entities, mostLines), lines)
}

func (c *seriesChooser) group(group kpi.Group, members int) string {
	members = cmp.Or(members, min(c.entities, mostLines))
	return c.members(facets.Request{Group: []string{model.GroupFilter(group.Classification, group.Key)}}, members)
}

// entity keeps the groups through which it was reached, for the way back.
func (c *seriesChooser) entity(key string, groups []string) string {
	return c.members(facets.Request{Entity: []string{facets.Literal(key)}, Group: groups}, 1)
}

// members shows the entities that a request keeps.
func (c *seriesChooser) members(request facets.Request, count int) string {
	const mostRows = 20 // of a heatmap of the usual size
	wanted := c.overTime(facets.Entities)
	switch {
	case count <= 1 && readsAsMeasured(c.data.Metric):
		wanted.Subject, wanted.Style = facets.Values, facets.Line
	case count > mostRows:
		wanted.Style = facets.Rank
		if !c.data.Metric.Target.Max.Valid && c.data.Metric.Target.Min.Valid {
			request.Sort = facets.ByValue
		}
	case count > mostLines:
		wanted.Style = facets.Heatmap
	}
	return c.link(request, count, wanted)
}

// readsAsMeasured reports whether a line through a metric's measurements tells its course.
func readsAsMeasured(metric kpi.Metric) bool {
	return !metric.EmptyIsZero && !metric.Holds && !metric.MarksEnd && metric.Rollup != kpi.RuleIncrease &&
		metric.Formula == "" && !metric.Target.Varies()
}

func (c *seriesChooser) overTime(grouping facets.Grouping) facets.Facets {
	subject := c.outline.Subject
	return facets.Facets{Type: facets.HTML, Subject: subject, Style: model.StyleOverTime(subject, c.data.Metric), Grouping: grouping}
}

// link reads the recent past only, if the whole history of so many entities would be slow.
func (c *seriesChooser) link(request facets.Request, entities int, wanted facets.Facets) string {
	request.Facets = wanted
	request.From, request.To = c.from, c.to
	most := float64(min(firstViewMeasurements, c.visit.Base.Limits.Measurements/2))
	if volume := c.perEntity * float64(entities); volume > most && c.data.Metric.DefaultFrom == "" {
		request.From = c.startOfLast(most / volume)
	}
	m := c.visit.modelOf(c.data, request)
	m.Outline = c.outline
	if request.Grouping == facets.Groups {
		return offeredLink(m, m.URL().Readable())
	}
	return offeredLink(m, m.URL())
}
