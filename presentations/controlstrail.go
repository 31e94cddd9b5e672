package presentations

import (
	"cmp"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/model"
)

// trail leads back up to the metric. The scope is what its steps have narrowed the view to.
func trail(m *model.Model) (steps []model.Choice, scope string) {
	top := model.Choice{Label: m.Metric.Name, URL: m.Site.Path(model.OpenPath(m.Metric.Key))}
	if m.Outline.Events {
		return trailOfEvents(m, top)
	}
	steps = trailOfEntities(m, top)
	if last := steps[len(steps)-1]; last.Current && last.Label != m.Metric.Name {
		scope = last.Label
	}
	return steps, scope
}

// trailOfEntities goes from one entity to its group's members.
func trailOfEntities(m *model.Model, top model.Choice) []model.Choice {
	request := m.Request
	steps := []model.Choice{top}
	if len(request.Group) > 0 {
		classification := cmp.Or(m.ActiveFilters()[0].Classification, m.By)
		all := overTime(m, unfiltered(m)).Change(func(r *facets.Request) { r.By, r.ThenBy = classification, "" })
		steps[0].URL = cmp.Or(rolledUp(m, all.Grouping(facets.Groups)).Link(), top.URL)
	}
	if len(request.Group) == 1 {
		members := unfiltered(m).Change(func(r *facets.Request) { r.Group = request.Group })
		steps = append(steps, model.Choice{Label: m.ActiveFilters()[0].Name, URL: members.Link()})
	}
	if len(request.Entity) == 1 && len(m.Series) == 1 && request.Grouping == facets.Entities {
		steps = append(steps, model.Choice{Label: m.Series[0].Name})
	}
	if last := &steps[len(steps)-1]; len(steps)-1 == len(request.Group)+len(request.Entity) || last.URL == "" {
		last.Current, last.URL = true, ""
	}
	return steps
}

// trailOfEvents has a step for each group that the view is narrowed to. Each leads to
// the ranking within that group, in the same range.
func trailOfEvents(m *model.Model, top model.Choice) (steps []model.Choice, scope string) {
	wider := m.Onward()
	var names []string
	for _, filter := range slices.Backward(wider.Narrowings()) {
		steps = append(steps, model.Choice{Label: filter.Name, URL: wider.Summary(filter.Classification).Link()})
		names = append(names, filter.Name)
		wider = wider.Unfilter(filter)
	}
	steps = append(steps, top)
	slices.Reverse(steps)
	slices.Reverse(names)
	if showsRows(m) {
		steps = append(steps, model.Choice{Label: "Rows"})
	}
	last := &steps[len(steps)-1]
	last.Current, last.URL = true, ""
	return steps, strings.Join(names, " · ")
}
