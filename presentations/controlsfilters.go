package presentations

import (
	"slices"
	"strconv"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// filterChoices lists the active filters, each with the link that takes it off.
func filterChoices(m *model.Model) []model.Choice {
	request := m.Request
	choices := slices.Concat(
		removals(m, "group", request.Group, func(n int) string { return words.Plural(n, "group", "groups") }),
		removals(m, "entity", request.Entity, func(n int) string { return words.Plural(n, "entity", "entities") }),
		removals(m, "without", request.Without, func(n int) string { return words.Count(n) + " left out" }),
	)
	add := func(label string, remove func(*facets.Request)) {
		choices = append(choices, model.Choice{Label: label, URL: m.Onward().Change(remove).Link()})
	}
	if request.Above.Valid {
		add("above "+request.Above.String(), func(r *facets.Request) { r.Above = kpi.Bound{} })
	}
	if request.Below.Valid {
		add("below "+request.Below.String(), func(r *facets.Request) { r.Below = kpi.Bound{} })
	}
	if request.Limit > 0 && !m.Outline.InTable { // where the site sets limits by itself, and the picker shows them
		add("first "+strconv.Itoa(request.Limit), func(r *facets.Request) { r.Limit, r.Others = 0, false })
	}
	return working(choices)
}

// removals has one choice for each value of a parameter, or one for all if they are many.
func removals(m *model.Model, parameter string, values []string, describeAll func(int) string) []model.Choice {
	const mostListed = 12
	var choices []model.Choice
	none := m.Onward()
	for _, text := range values {
		filter := m.Filter(parameter, text)
		none = none.Unfilter(filter)
		if len(values) <= mostListed {
			choices = append(choices, model.Choice{Label: filterLabel(m, filter), URL: m.Onward().Unfilter(filter).Link()})
		}
	}
	if len(values) > mostListed {
		return []model.Choice{{Label: describeAll(len(values)), URL: none.Link()}}
	}
	return choices
}

// filterLabel names the classification too, where the metric has several.
func filterLabel(m *model.Model, filter model.Filter) string {
	label := filter.Name
	if filter.Classification != "" && len(m.Classifications) > 1 {
		label = words.Capital(filter.Classification) + ": " + label
	}
	if filter.Parameter == "without" {
		return "without " + label
	}
	return label
}

// filterLists offers each classification as a filter. Many groups are left to a search.
func filterLists(m *model.Model) []model.FilterList {
	var lists []model.FilterList
	for _, b := range m.Outline.Breakdowns {
		if b.Groups < 2 {
			continue
		}
		list := model.FilterList{Label: splitLabel(b.Classification), Groups: b.Groups}
		list.Active = slices.ContainsFunc(m.Outline.Filters, func(f model.Filter) bool { return f.Classification == b.Classification })
		for _, group := range b.Few {
			if option := filterOption(m, b.Classification, group); option.URL != "" {
				list.Options = append(list.Options, option)
			}
		}
		if b.Few == nil {
			list.Search = m.Onward().GroupSearch(b.Classification)
		}
		if list.Options != nil || list.Search != nil {
			lists = append(lists, list)
		}
	}
	return lists
}

func filterOption(m *model.Model, classification string, group kpi.Group) model.FilterOption {
	base, current, leftOut := m.Onward(), false, false
	for _, filter := range m.Outline.Filters {
		if filter.Classification == classification && filter.Key == group.Key {
			base = base.Unfilter(filter)
			leftOut = filter.Parameter == "without"
			current = !leftOut
		}
	}
	option := model.FilterOption{Choice: model.Choice{Label: group.Name, URL: base.Link(), Current: current}}
	if !current {
		option.URL = base.Keep(classification, group.Key).Link()
	}
	if !leftOut {
		option.Without = base.LeaveOut(classification, group.Key).Link()
	}
	return option
}
