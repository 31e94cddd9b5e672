package board

import (
	"context"
	"errors"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
)

// The parameters that filter.
const (
	entity  = "entity"
	group   = "group"
	without = "without"
)

// filter is one value of those. What the tiles tell of it is gathered here.
type filter struct {
	parameter, text string
	isDefault       bool

	name       string // as a reader would say it
	isKnown    bool   // some tile has what it names
	isReplaced bool   // it is a default, and the URL filters by the same classification
	// slip is set by a tile that has its classification or entities, but not its key.
	// It is called only if no tile has that, as a suggestion goes through all keys.
	slip func() error
}

// filtersOf lists those of a board. Entities that its URL names replace those of its defaults.
func filtersOf(defaults, asked facets.Request) []*filter {
	var filters []*filter
	add := func(parameter string, ofURL, ofDefaults []string) {
		for i, text := range slices.Concat(ofURL, ofDefaults) {
			if isDefault := i >= len(ofURL); !isDefault || !slices.Contains(ofURL, text) {
				filters = append(filters, &filter{parameter: parameter, text: text, isDefault: isDefault, name: strings.Replace(text, ":", ": ", 1)})
			}
		}
	}
	if len(asked.Entity) > 0 {
		defaults.Entity = nil
	}
	add(entity, asked.Entity, defaults.Entity)
	add(group, asked.Group, defaults.Group)
	add(without, asked.Without, defaults.Without)
	return filters
}

// scope is a classification, or the entities if it is empty. Filters on one scope mean "or".
type scope string

// match is how a filter reads for the metrics of one tile.
type match struct {
	*filter
	scope   scope
	pattern facets.Pattern
	placed  bool // the metrics all have its scope
	found   bool // and what it names
}

func matchAll(ctx context.Context, datasets []*dao.Dataset, filters []*filter) ([]match, error) {
	matches := make([]match, len(filters))
	for i, f := range filters {
		for j, data := range datasets {
			m, err := f.match(ctx, data)
			if err != nil {
				return nil, err
			}
			if j > 0 {
				m.placed = m.placed && matches[i].placed && m.scope == matches[i].scope
				m.found = m.placed && m.found && matches[i].found
			}
			matches[i] = m
		}
	}
	return matches, nil
}

func (f *filter) match(ctx context.Context, data *dao.Dataset) (match, error) {
	if f.parameter == entity {
		return f.matchEntity(ctx, data)
	}
	classification, pattern, err := query.FindFilter(ctx, data, f.parameter, f.text)
	if problem, ok := errors.AsType[*facets.Problem](err); ok && problem.Kind == facets.NotFound {
		named := rules.ReadGroupFilter(f.text, data.Classifications())[0].Classification
		if named != "" {
			f.slip = func() error { return err }
		}
		return match{filter: f, scope: scope(named), placed: named != ""}, nil
	}
	if err == nil && !f.isKnown {
		err = f.learnName(ctx, data)
	}
	return match{filter: f, scope: scope(classification), pattern: pattern, placed: true, found: true}, err
}

// matchEntity finds only entities that have the metric, as the source's others are of other things.
func (f *filter) matchEntity(ctx context.Context, data *dao.Dataset) (match, error) {
	m := match{filter: f, pattern: facets.ParsePattern(f.text), placed: data.HasEntities()}
	if !m.placed {
		return m, nil
	}
	var roster dao.Roster
	var err error
	key, exact := m.pattern.Key()
	if exact {
		roster, err = data.RosterOf(ctx, []string{key})
	} else {
		roster, err = data.Roster(ctx)
	}
	m.found = slices.ContainsFunc(roster.Series, func(series dao.Series) bool { return m.pattern.Matches(series.Key) })
	f.isKnown = f.isKnown || m.found
	known, exists := data.Entity(key)
	switch {
	case exact && exists:
		f.name = known.Name
	case exact && !m.found && err == nil:
		f.slip = func() error { return query.UnknownEntity(ctx, data, entity, key) }
	}
	return m, err
}

// learnName takes the name of a group, after its classification, or that of an entity.
func (f *filter) learnName(ctx context.Context, data *dao.Dataset) error {
	request := facets.Request{Group: []string{f.text}}
	if f.parameter == without {
		request = facets.Request{Without: []string{f.text}}
	}
	named, err := outline.Filters(ctx, data, request)
	if err != nil {
		return err
	}
	f.isKnown, f.name = true, named[0].Name
	if named[0].Classification != "" {
		f.name = named[0].Classification + ": " + f.name
	}
	return nil
}
