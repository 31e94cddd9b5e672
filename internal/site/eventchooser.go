package site

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// eventChooser is the viewChooser of a table of events.
type eventChooser struct {
	model *model.Model // its request is the pooled view over time
}

func (v Visit) newEventChooser(ctx context.Context, data *dao.Dataset, known model.Outline) (eventChooser, error) {
	metric, err := data.Timed(ctx)
	if err != nil {
		return eventChooser{}, err
	}
	extent, err := query.MainExtentOfTable(ctx, data, v.Base.Now, mostSearchedForStrays(data))
	if err != nil {
		return eventChooser{}, err
	}
	roster, err := data.Roster(ctx)
	if err != nil {
		return eventChooser{}, err
	}
	v, err = v.inWeeksOf(ctx, data, roster)
	if err != nil {
		return eventChooser{}, err
	}
	c := v.eventChooserOf(data, known)
	shown, request := v.windowOn(metric, extent, known.Extent), &c.model.Request
	request.From, request.To = shown.from, shown.to
	most := float64(v.Base.Limits.Measurements / 2)
	switch {
	case metric.DefaultFrom != "" || metric.RunsToNow(): // the range is not the extent
	case known.Rows > most:
		request.From = shown.startOfLast(most / known.Rows)
	default:
		every := EventEvery(metric, shown.calendar, extent, known.Rows)
		if every != rules.DefaultEvery(metric, shown.calendar, extent) {
			request.Every = every
		}
	}
	return c, nil
}

// unreadChooser chooses without a look at the rows, for a table that is still being read.
func (v Visit) unreadChooser(ctx context.Context, metric string) (viewChooser, error) {
	data, err := v.Data.Dataset(ctx, metric)
	if err != nil {
		return nil, err
	}
	return v.eventChooserOf(data, outline.Unread(data)), nil
}

func (v Visit) eventChooserOf(data *dao.Dataset, known model.Outline) eventChooser {
	pooled := facets.Facets{Type: facets.HTML, Subject: known.Subject, Style: model.StyleOverTime(known.Subject, data.Metric), Grouping: facets.All}
	m := v.modelOf(data, facets.Request{Facets: pooled})
	m.Outline = known
	return eventChooser{model: m}
}

func (c eventChooser) metric() string { return c.overTime(c.model.URL(), "") }

func (c eventChooser) group(group kpi.Group, _ int) string {
	return c.overTime(c.model.URL().Keep(group.Classification, group.Key), group.Classification)
}

func (c eventChooser) entity(key string, groups []string) string {
	within := c.model.URL().Change(func(r *facets.Request) { r.Group = groups })
	return c.overTime(within.Keep("", key), "")
}

// overTime splits a view by the most telling classification that fits a picture, if there is one.
func (c eventChooser) overTime(view model.Rewriter, after string) string {
	if next, found := view.NextBreakdown(after); found && outline.FitsPicture(next) {
		view = view.By(next.Classification)
	}
	return offeredLink(c.model, view)
}

// classification ranks the groups that are too many to follow over time.
func (c eventChooser) classification(name string) string {
	view := c.model.URL()
	if b, _ := c.model.Outline.Breakdown(name); b.Groups > model.FewGroups {
		view = view.Change(func(r *facets.Request) { r.Style, r.Every = facets.Rank, kpi.Period{} })
	}
	return offeredLink(c.model, view.By(name))
}

func (c eventChooser) allEntities() string { return c.classification("") }

func (c eventChooser) comparison() string {
	return offeredLink(c.model, c.model.URL().Grouping(facets.Entities))
}
