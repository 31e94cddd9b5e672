package site

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// viewChooser chooses the views of one metric that can be read at first sight. A link
// is empty if the handler table has no view at all.
type viewChooser interface {
	metric() string
	classification(name string) string
	group(group kpi.Group, members int) string // members is 0 if it is not known
	allEntities() string
	// entity keeps the groups through which it was reached, for the way back.
	entity(key string, groups []string) string
	// comparison is the view of several entities, without the parameter that names them.
	comparison() string
}

func (v Visit) newViewChooser(ctx context.Context, data *dao.Dataset) (viewChooser, error) {
	known, err := outline.Of(ctx, data)
	if err != nil {
		return nil, err
	}
	if known.Events {
		return v.newEventChooser(ctx, data, known)
	}
	return v.newSeriesChooser(ctx, data, known)
}

// mostSearchedForStrays is how many measurements may be read to find stray times. A
// table's are all gone through at each request, so it gets fewer.
func mostSearchedForStrays(data *dao.Dataset) int {
	if data.InTable() {
		return 200_000
	}
	return firstViewMeasurements
}

// window is the part of a metric's history that its first views show.
type window struct {
	history  kpi.Time      // its length
	from, to facets.Moment // that leave out stray times; zero where there are none
	end      kpi.Time      // of the history, if to is set
	calendar kpi.Calendar
	dates    bool
}

// windowOn keeps to a part of the whole extent. If they differ, the metric must have its cadence.
func (v Visit) windowOn(metric kpi.Metric, part, whole kpi.Range) window {
	w := window{history: part.Length(), calendar: v.calendar(metric), dates: metric.Dates}
	if part == whole {
		return w
	}
	m := v.Base
	m.Metric = metric
	w.end = rules.Latest(metric, w.calendar, part.To-1)
	bounds := m.URL().Range(kpi.Range{From: part.From, To: w.end}).Request()
	if part.From > whole.From && metric.DefaultFrom == "" {
		w.from = bounds.From
	}
	if part.To < whole.To && !metric.RunsToNow() {
		w.to = bounds.To
	}
	return w
}

// startOfLast is the start of a range at the end of the history, which is about this share of it.
func (w window) startOfLast(share float64) facets.Moment {
	length := kpi.Time(float64(w.history) * share)
	if w.to.IsZero() {
		return recent(length, w.dates)
	}
	return facets.MomentOn(w.calendar.Wall(w.end - max(length, 1))) // "latest" is the stray time
}

// offeredLink is the link to the view that comes nearest to the wanted one.
func offeredLink(m *model.Model, wanted model.Rewriter) string {
	nearest, found := nearestOffered(m.Site, wanted.Request().Facets)
	if !found {
		return ""
	}
	return wanted.Change(func(r *facets.Request) {
		r.Facets = nearest
		if r.Grouping != facets.Groups {
			r.By = ""
		} else if r.By == "" && len(m.Classifications) > 0 {
			r.By = m.Classifications[0]
		}
	}).String()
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
