package commands

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// named returns the series that the entity parameter allows. An entity that is
// named exactly gets a series even if it lacks the metric.
func (s *selection) named(ctx context.Context) ([]dao.Series, error) {
	keys := slices.Sorted(maps.Keys(s.entities.keys))
	var roster dao.Roster
	var err error
	if len(keys) > 0 && len(s.entities.wildcards) == 0 {
		roster, err = s.data.RosterOf(ctx, keys)
	} else {
		roster, err = s.data.Roster(ctx)
	}
	if err != nil || len(keys)+len(s.entities.wildcards) == 0 {
		return roster.Series, err
	}
	series, found := keep(roster.Series, s.entities.allow), map[string]bool{}
	addKeys(found, series)
	for _, key := range keys {
		if found[key] {
			continue
		}
		entity, known := s.data.Entity(key)
		if !known {
			return nil, unknownEntity(s.data, key)
		}
		series = append(series, dao.Series{Entity: entity})
	}
	if len(series) > len(found) {
		dao.SortSeries(series)
	}
	return series, nil
}

func unknownEntity(data *dao.Dataset, key string) error {
	entities := data.Entities()
	keys := make([]string, len(entities))
	for i, entity := range entities {
		keys[i] = entity.Key
	}
	hint := suggest.Hint(key, keys)
	if i := slices.IndexFunc(entities, func(e kpi.Entity) bool { return suggest.Fold(e.Name) == suggest.Fold(key) }); i >= 0 {
		hint = fmt.Sprintf(" Did you mean %q?", entities[i].Key)
	}
	return facets.NotFoundf("entity", "There is no entity %q.%s The entities are %s.", key, hint, suggest.List(keys))
}

// findGroup reads one value of the group parameter. A key may hold a colon
// itself, so the reading that names a group wins.
func findGroup(data *dao.Dataset, text string) (classification string, pattern facets.Pattern, err error) {
	matchesIn := func(classification string, pattern facets.Pattern) bool {
		return slices.ContainsFunc(data.Groups(classification), func(g kpi.Group) bool { return pattern.Matches(g.Key) })
	}
	var holders []string
	bare := facets.ParsePattern(text)
	for _, classification := range data.Classifications() {
		if rest, qualified := strings.CutPrefix(text, classification+":"); qualified {
			pattern := facets.ParsePattern(rest)
			if key, exact := pattern.Key(); !exact || key == dao.NoGroup || matchesIn(classification, pattern) {
				return classification, pattern, nil
			}
		}
		if text == dao.NoGroup || matchesIn(classification, bare) {
			holders = append(holders, classification)
		}
	}
	switch len(holders) {
	case 0:
		return "", bare, unknownGroup(data, text)
	case 1:
		return holders[0], bare, nil
	}
	return "", bare, facets.Invalidf("group", "The group %q is in several classifications: %s. Try group=%s:%s.", text, suggest.List(holders), holders[0], text)
}

func unknownGroup(data *dao.Dataset, text string) error {
	var keys, qualified []string
	for _, classification := range data.Classifications() {
		for _, group := range data.Groups(classification) {
			keys, qualified = append(keys, group.Key), append(qualified, classification+":"+group.Key)
		}
	}
	if len(keys) == 0 {
		return facets.NotFoundf("group", "There is no group %q: this data has no groups. Leave the parameter group out.", text)
	}
	return facets.NotFoundf("group", "There is no group %q.%s The groups are %s.", text, suggest.Hint(text, append(keys, qualified...)), suggest.List(qualified))
}

func listClassifications(known []string) string {
	if len(known) == 0 {
		return "This data has no groups: use the grouping entities or all."
	}
	return "The classifications are " + suggest.List(known) + "."
}
