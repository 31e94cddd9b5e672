package presentations

import (
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/model"
)

// askedOf is the board's own URL, for the changes of filters that a chart's has.
func askedOf(board model.Board) model.Rewriter {
	return (&model.Model{Request: board.Asked, Site: board.Site, Limits: board.Limits}).URL()
}

// boardFilter is one of the board's URL, as the first tile that it narrows names it.
type boardFilter struct {
	model.Filter
	label string
}

func boardFilters(asked facets.Request, tiles []model.Shown) []boardFilter {
	var filters []boardFilter
	add := func(texts []string, without bool, of func(*model.Model) []model.Filter) {
		for _, text := range texts {
			filters = append(filters, namedBy(tiles, of, model.Filter{Text: text, Without: without}))
		}
	}
	add(asked.Group, false, (*model.Model).ActiveFilters)
	add(asked.Entity, false, (*model.Model).EntityFilters)
	add(asked.Without, true, (*model.Model).ActiveFilters)
	return filters
}

func namedBy(tiles []model.Shown, filtersOf func(*model.Model) []model.Filter, written model.Filter) boardFilter {
	for _, t := range tiles {
		for _, filter := range filtersOf(t.Model) {
			if filter.Text == written.Text && filter.Without == written.Without {
				return boardFilter{Filter: filter, label: filterLabel(t.Model, filter)}
			}
		}
	}
	written.Name = strings.Replace(written.Text, ":", ": ", 1)
	return boardFilter{Filter: written, label: filterLabel(&model.Model{}, written)}
}

// boardFilterChoices has only the filters of the URL, as none can take off those of the defaults.
func boardFilterChoices(board model.Board, tiles []model.Shown) []model.Choice {
	var choices []model.Choice
	for _, filter := range boardFilters(board.Asked, tiles) {
		choices = append(choices, model.Choice{Label: filter.label, URL: board.LinkTo(askedOf(board).Unfilter(filter.Filter).Request())})
	}
	return working(choices)
}

// boardFilterLists offers each classification that a tile has, with the groups of the tile that has the most.
func boardFilterLists(board model.Board, tiles []model.Shown) []model.FilterList {
	type source struct {
		model.Breakdown
		model *model.Model
	}
	var sources []source
	for _, t := range tiles {
		for _, b := range t.Model.Outline.Breakdowns {
			label := splitLabel(t.Model, b.Classification)
			i := slices.IndexFunc(sources, func(s source) bool {
				return s.Classification == b.Classification && splitLabel(s.model, s.Classification) == label
			})
			switch {
			case b.Groups < 2 || b.Unshared && len(b.Few) == 0:
			case i < 0:
				sources = append(sources, source{b, t.Model})
			case b.Groups > sources[i].Groups:
				sources[i] = source{b, t.Model}
			}
		}
	}
	var active []model.Filter
	for _, filter := range boardFilters(board.Asked, tiles) {
		active = append(active, filter.Filter)
	}
	var lists []model.FilterList
	link := func(r model.Rewriter) string { return board.LinkTo(r.Request()) }
	for _, s := range sources {
		list := filterList(askedOf(board), link, active, s.Breakdown)
		list.Label = splitLabel(s.model, s.Classification)
		if s.Few == nil {
			list.Search = s.model.GroupSearchFor(board.Address(board.Asked), s.Classification)
		}
		if list.Options != nil || list.Search != nil {
			lists = append(lists, list)
		}
	}
	return lists
}
