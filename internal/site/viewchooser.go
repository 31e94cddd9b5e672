package site

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

const (
	mostLines = 12 // that can be told apart in a picture
	// A source with more entities is judged by a sample of them, so that a list
	// of many metrics loads no roster.
	largeSource, sampled = 2000, 64
	// firstViewMeasurements is how many measurements a first view may read.
	firstViewMeasurements = 5_000_000
)

// viewChooser chooses the views of one metric that can be read at first sight.
type viewChooser struct {
	visit     Visit
	data      *dao.Dataset
	entities  int           // that have the metric; in a large source, that may have it
	history   kpi.Time      // its length, stray times aside
	perEntity float64       // about the measurements in that time
	from, to  facets.Moment // that leave out stray times; zero where there are none
	end       kpi.Time      // of the history, if to is set
}

func (v Visit) newViewChooser(ctx context.Context, data *dao.Dataset) (*viewChooser, error) {
	roster, entities, err := sampleRoster(ctx, data)
	if err != nil {
		return nil, err
	}
	c := &viewChooser{visit: v, data: data, entities: entities}
	extent, err := query.MainExtent(ctx, data, roster, v.Base.Now, firstViewMeasurements)
	if err != nil {
		return nil, err
	}
	c.history = extent.Length()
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
	if len(all) > largeSource {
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
func (c *viewChooser) keepTo(ctx context.Context, part, whole kpi.Range) error {
	cadence, err := c.data.Cadence(ctx)
	if err != nil {
		return err
	}
	m := c.visit.modelOf(c.data, facets.Request{})
	m.Metric.Cadence = cadence
	c.end = rules.Latest(m.Metric, m.Calendar(), part.To-1)
	bounds := m.URL().Range(kpi.Range{From: part.From, To: c.end}).Request()
	if part.From > whole.From && m.Metric.DefaultFrom == "" {
		c.from = bounds.From
	}
	if part.To < whole.To && !m.Metric.RunsToNow() {
		c.to = bounds.To
	}
	c.perEntity = float64(c.history) / float64(max(cadence.Length(), 1)) // the source's estimate counts the gap
	return nil
}

// metric shows few entities side by side, and many by the first classification
// that has few groups, or else pooled.
func (c *viewChooser) metric() string {
	if c.entities <= mostLines {
		return c.members(facets.Request{}, c.entities)
	}
	for _, classification := range c.data.Classifications() {
		if count := len(c.data.Groups(classification)); count >= 2 && count <= mostLines {
			return c.classification(classification, count)
		}
	}
	return c.link(facets.Request{}, c.entities, c.overTime(facets.All))
}

func (c *viewChooser) classification(name string, groups int) string {
	wanted := c.overTime(facets.Groups)
	if groups > mostLines {
		wanted.Style = facets.Heatmap
	}
	return c.link(facets.Request{By: name}, c.entities, wanted)
}

func (c *viewChooser) group(group kpi.Group, members int) string {
	return c.members(facets.Request{Group: []string{model.GroupFilter(group.Classification, group.Key)}}, members)
}

// entity keeps the groups through which it was reached, for the way back.
func (c *viewChooser) entity(key string, groups []string) string {
	return c.members(facets.Request{Entity: []string{facets.Literal(key)}, Group: groups}, 1)
}

// members shows the entities that a request keeps.
func (c *viewChooser) members(request facets.Request, count int) string {
	const mostRows = 20 // of a heatmap of the usual size
	wanted := c.overTime(facets.Entities)
	switch {
	case count <= 1 && !c.data.Metric.EmptyIsZero:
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

func (c *viewChooser) overTime(grouping facets.Grouping) facets.Facets {
	f := facets.Facets{Type: facets.HTML, Subject: facets.Rollup, Style: facets.Line, Grouping: grouping}
	if rules.RolledUp(c.data.Metric, rules.Rollup{Function: c.data.Metric.Function()}).AddsOverTime {
		f.Style = facets.Bars
	}
	return f
}

// link reads the recent past only, if the whole history of so many entities would be slow.
func (c *viewChooser) link(request facets.Request, entities int, wanted facets.Facets) string {
	site := c.visit.Base.Site
	var found bool
	request.Facets, found = nearestOffered(site, wanted)
	if !found {
		return ""
	}
	if request.Grouping != facets.Groups {
		request.By = ""
	} else if request.By == "" && len(c.data.Classifications()) > 0 {
		request.By = c.data.Classifications()[0]
	}
	request.From, request.To = c.from, c.to
	most := float64(min(firstViewMeasurements, c.visit.Base.Limits.Measurements/2))
	if volume := c.perEntity * float64(entities); volume > most && c.data.Metric.DefaultFrom == "" {
		request.From = c.startOfLast(kpi.Time(float64(c.history) * most / volume))
	}
	return c.visit.modelOf(c.data, request).URL().String()
}

// startOfLast is the start of a range of about this length at the end of the history.
func (c *viewChooser) startOfLast(length kpi.Time) facets.Moment {
	if c.to.IsZero() {
		return recent(length, c.data.Metric.Dates)
	}
	calendar := c.visit.calendar(c.data.Metric)
	return facets.MomentOn(calendar.Wall(c.end - max(length, 1))) // "latest" is the stray time
}

// recent is the start of the longest round range within a length.
func recent(length kpi.Time, dates bool) (from facets.Moment) {
	for _, text := range []string{"5y", "1y", "90d", "30d", "7d", "1d", "6h", "1h"} {
		var period kpi.Period
		if period.UnmarshalText([]byte(text)) != nil || dates && period.Unit < kpi.Day {
			continue
		}
		if from.UnmarshalText([]byte("latest-"+text)) == nil && period.Length() <= length {
			break
		}
	}
	return from
}

// nearestOffered gives up the style first, then the subject, the grouping and
// the type. It passes over the subjects that need a parameter.
func nearestOffered(site model.Site, wanted facets.Facets) (facets.Facets, bool) {
	if site.Offers(wanted) {
		return wanted, true
	}
	words := site.Vocabulary
	for _, t := range slices.Concat([]facets.Type{wanted.Type}, words.Types()) {
		for _, grouping := range slices.Concat([]facets.Grouping{wanted.Grouping}, words.Groupings) {
			for _, subject := range slices.Concat([]facets.Subject{wanted.Subject}, words.Subjects) {
				for _, style := range slices.Concat([]facets.Style{wanted.Style}, words.Styles) {
					f := facets.Facets{Type: t, Subject: subject, Style: style, Grouping: grouping}
					if site.Offers(f) && subject != facets.Percentile && subject != facets.Compliance {
						return f, true
					}
				}
			}
		}
	}
	return wanted, false
}
