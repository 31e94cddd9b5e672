package presentations

import (
	"cmp"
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
	kept := slices.DeleteFunc(slices.Clone(m.ActiveFilters()), func(f model.Filter) bool { return f.Without })
	leftOut := m.ActiveFilters()[len(kept):]
	choices := slices.Concat(
		removals(m, kept, words.Plural(len(kept), "group", "groups")),
		removals(m, m.EntityFilters(), words.Count(len(request.Entity))+" "+cmp.Or(words.Things(m.EntityName), "chosen")),
		removals(m, leftOut, words.Count(len(leftOut))+" left out"),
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

// removals has a choice for each filter, or one for all if they are many.
func removals(m *model.Model, filters []model.Filter, labelOfAll string) []model.Choice {
	const mostListed = 8
	if len(filters) > mostListed {
		none := m.Onward()
		for _, filter := range filters {
			none = none.Unfilter(filter)
		}
		return []model.Choice{{Label: labelOfAll, URL: none.Link()}}
	}
	choices := make([]model.Choice, len(filters))
	for i, filter := range filters {
		choices[i] = model.Choice{Label: filterLabel(m, filter), URL: m.Onward().Unfilter(filter).Link()}
	}
	return choices
}

// filterLabel names the classification too, where the metric has several.
func filterLabel(m *model.Model, filter model.Filter) string {
	label := filter.Name
	if filter.Classification != "" && len(m.Classifications) > 1 {
		label = splitLabel(m, filter.Classification) + ": " + label
	}
	if filter.Without {
		return "without " + label
	}
	return label
}

// filterLists offers each classification as a filter. Many groups are left to a search.
func filterLists(m *model.Model) []model.FilterList {
	var lists []model.FilterList
	active := slices.Concat(m.ActiveFilters(), m.EntityFilters())
	for _, b := range m.Outline.Breakdowns {
		if b.Groups < 2 {
			continue
		}
		list := filterList(m.Onward(), model.Rewriter.Link, active, b)
		list.Label = splitLabel(m, b.Classification)
		if b.Few == nil && !b.Unshared {
			list.Search = m.Onward().GroupSearch(b.Classification)
		}
		if list.Options != nil || list.Search != nil {
			lists = append(lists, list)
		}
	}
	return lists
}

// filterList offers a breakdown's groups, if they are few, as changes to a URL that link writes.
func filterList(base model.Rewriter, link func(model.Rewriter) string, active []model.Filter, b model.Breakdown) model.FilterList {
	list := model.FilterList{Groups: b.Groups}
	list.Active = slices.ContainsFunc(active, func(f model.Filter) bool { return f.Classification == b.Classification })
	for _, group := range b.Few {
		if option := filterOption(base, link, active, b.Classification, group); option.URL != "" {
			list.Options = append(list.Options, option)
		}
	}
	return list
}

func filterOption(base model.Rewriter, link func(model.Rewriter) string, active []model.Filter, classification string, group kpi.Group) model.FilterOption {
	current, leftOut := false, false
	for _, filter := range active {
		if filter.Classification == classification && filter.Key == group.Key {
			base = base.Unfilter(filter)
			leftOut = filter.Without
			current = !leftOut
		}
	}
	option := model.FilterOption{Choice: model.Choice{Label: group.Name, URL: link(base), Current: current}}
	if !current {
		option.URL = link(base.Keep(classification, group.Key))
	}
	if !leftOut {
		option.Without = link(base.LeaveOut(classification, group.Key))
	}
	return option
}
