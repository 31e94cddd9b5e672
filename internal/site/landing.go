package site

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

const (
	mostLines = 12 // that can be told apart in a picture
	// A source with more entities is judged by a sample of them, so that a list
	// of many metrics loads no roster.
	largeSource, sampled = 2000, 64
	// comfortable is how many measurements a first view may read.
	comfortable = 5_000_000
)

// lander chooses views of one metric that can be read at first sight.
type lander struct {
	visit     Visit
	data      *dao.Dataset
	entities  int           // that have the metric; in a large source, that may have it
	history   kpi.Time      // its length, stray times aside
	perEntity float64       // about the measurements in that time
	from, to  facets.Moment // that leave out stray times; zero where there are none
	end       kpi.Time      // of the history, if to is set
}

func (v Visit) newLander(ctx context.Context, data *dao.Dataset) (*lander, error) {
	l, all := &lander{visit: v, data: data}, data.Entities()
	var roster dao.Roster
	var err error
	if len(all) > largeSource {
		keys := make([]string, sampled)
		for i := range keys {
			keys[i] = all[i*len(all)/sampled].Key
		}
		roster, err = data.RosterOf(ctx, keys)
		l.entities = len(all) * len(roster.Series) / sampled
	}
	if err == nil && len(roster.Series) == 0 {
		roster, err = data.Roster(ctx)
		l.entities = len(roster.Series)
	}
	if err != nil {
		return nil, err
	}
	extent, err := v.mainExtent(ctx, data, roster)
	if err != nil {
		return nil, err
	}
	l.history = extent.Length()
	if extent != roster.Extent {
		return l, l.keepTo(ctx, extent, roster.Extent)
	}
	if float64(l.entities)*float64(l.history/kpi.OneSecond) > comfortable {
		l.perEntity, err = data.Estimate(ctx, []dao.Series{{Extent: roster.Extent}}, roster.Extent)
	}
	return l, err
}

// keepTo makes links show a part of the whole extent.
func (l *lander) keepTo(ctx context.Context, part, whole kpi.Range) error {
	cadence, err := l.data.Cadence(ctx)
	if err != nil {
		return err
	}
	m := l.visit.modelOf(l.data, facets.Request{})
	l.end = part.To
	if period, closes := m.Metric.PeriodEndingAt(part.To - 1); closes {
		l.end = period.To
	} else if cadence.Unit != kpi.All {
		l.end = m.Calendar().Add(part.To-1, 1, cadence)
	}
	bounds := m.URL().Range(kpi.Range{From: part.From, To: l.end}).Request()
	if part.From > whole.From && m.Metric.DefaultFrom == "" {
		l.from = bounds.From
	}
	if part.To < whole.To && !m.Metric.EmptyIsZero {
		l.to = bounds.To
	}
	l.perEntity = float64(l.history) / float64(max(cadence.Length(), 1)) // the source's estimate counts the gap
	return nil
}

// metric shows few entities side by side, and many by the first classification
// that has few groups, or else pooled.
func (l *lander) metric() string {
	if l.entities <= mostLines {
		return l.members(facets.Request{}, l.entities)
	}
	for _, classification := range l.data.Classifications() {
		if count := len(l.data.Groups(classification)); count >= 2 && count <= mostLines {
			return l.classification(classification, count)
		}
	}
	return l.link(facets.Request{}, l.entities, l.overTime(facets.All))
}

func (l *lander) classification(name string, groups int) string {
	wanted := l.overTime(facets.Groups)
	if groups > mostLines {
		wanted.Style = facets.Heatmap
	}
	return l.link(facets.Request{By: name}, l.entities, wanted)
}

func (l *lander) group(group kpi.Group, members int) string {
	return l.members(facets.Request{Group: []string{model.GroupFilter(group.Classification, group.Key)}}, members)
}

// entity keeps the groups through which it was reached, for the way back.
func (l *lander) entity(key string, groups []string) string {
	return l.members(facets.Request{Entity: []string{facets.Literal(key)}, Group: groups}, 1)
}

// members shows the entities that a request keeps.
func (l *lander) members(request facets.Request, count int) string {
	const mostRows = 20 // of a heatmap of the usual size
	wanted := l.overTime(facets.Entities)
	switch {
	case count <= 1 && !l.data.Metric.EmptyIsZero:
		wanted.Subject, wanted.Style = facets.Values, facets.Line
	case count > mostRows:
		if wanted.Style = facets.Rank; !l.data.Metric.Target.Max.Valid && l.data.Metric.Target.Min.Valid {
			request.Sort = facets.ByValue
		}
	case count > mostLines:
		wanted.Style = facets.Heatmap
	}
	return l.link(request, count, wanted)
}

func (l *lander) overTime(grouping facets.Grouping) facets.Facets {
	f := facets.Facets{Type: facets.HTML, Subject: facets.Rollup, Style: facets.Line, Grouping: grouping}
	if isAdditive(l.data.Metric) {
		f.Style = facets.Bars
	}
	return f
}

// link reads the recent past only, if the whole history of so many entities would be slow.
func (l *lander) link(request facets.Request, entities int, wanted facets.Facets) string {
	site := l.visit.Blank.Site
	var found bool
	if request.Facets, found = nearestOffered(site, wanted); !found {
		return ""
	}
	if request.Grouping != facets.Groups {
		request.By = ""
	} else if request.By == "" && len(l.data.Classifications()) > 0 {
		request.By = l.data.Classifications()[0]
	}
	request.From, request.To = l.from, l.to
	most := float64(min(comfortable, l.visit.Blank.Limits.Measurements/2))
	if volume := l.perEntity * float64(entities); volume > most && l.data.Metric.DefaultFrom == "" {
		request.From = l.startOfLast(kpi.Time(float64(l.history) * most / volume))
	}
	return l.visit.modelOf(l.data, request).URL().String()
}

// startOfLast is the start of a range of about this length at the end of the history.
func (l *lander) startOfLast(length kpi.Time) facets.Moment {
	if l.to.IsZero() {
		return recent(length, l.data.Metric.Dates)
	}
	calendar := l.visit.modelOf(l.data, facets.Request{}).Calendar()
	return facets.MomentOn(calendar.Wall(l.end - max(length, 1))) // "latest" is the stray time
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
