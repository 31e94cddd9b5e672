package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/names"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// FindFilter reads a value of the parameter group or without. The classification is empty for entities.
func FindFilter(ctx context.Context, data *dao.Dataset, parameter, text string) (classification string, pattern facets.Pattern, err error) {
	if parameter == "without" {
		return findUnwanted(ctx, data, text)
	}
	return findGroup(ctx, data, parameter, text)
}

// findGroup reads a filter on groups. Of its readings, the first that can name a group wins.
func findGroup(ctx context.Context, data *dao.Dataset, parameter, text string) (string, facets.Pattern, error) {
	classification, pattern, err := findQualified(ctx, data, text)
	if err != nil || classification != "" {
		return classification, pattern, err
	}
	// It names no classification, so exactly one must hold it.
	all, first := data.Classifications(), data.FirstClassifications()
	unseen := "" // a classification that may have it in rows that are not at hand
	for _, candidates := range [][]string{first, all[len(first):]} {
		var holders []string
		for _, classification := range candidates {
			holds, certain, err := holdsGroup(ctx, data, classification, pattern)
			if err != nil {
				return "", pattern, err
			}
			if holds {
				holders = append(holders, classification)
			} else if !certain && unseen == "" {
				unseen = classification
			}
		}
		if len(holders) == 1 {
			return holders[0], pattern, nil
		}
		if len(holders) > 1 {
			return "", pattern, facets.Invalidf(parameter, "The group %q is in several classifications: %s. Try %s=%s.",
				text, suggest.List(holders), parameter, rules.GroupFilter{Classification: holders[0], Pattern: text})
		}
	}
	if unseen != "" {
		return "", pattern, facets.Invalidf(parameter, "The newest rows have no group %q, and the table is too large to search. "+
			"Name its classification, such as %s=%s. The classifications are %s.",
			text, parameter, rules.GroupFilter{Classification: unseen, Pattern: text}, suggest.List(all))
	}
	return "", pattern, unknownGroup(ctx, data, parameter, text)
}

// findQualified reads a filter as classification:pattern. If it is none, all of it is the pattern.
func findQualified(ctx context.Context, data *dao.Dataset, text string) (classification string, pattern facets.Pattern, err error) {
	for _, reading := range rules.ReadGroupFilter(text, data.Classifications()) {
		pattern = facets.ParsePattern(reading.Pattern)
		if _, exact := pattern.Key(); !exact || reading.Classification == "" {
			return reading.Classification, pattern, nil
		}
		holds, certain, err := holdsGroup(ctx, data, reading.Classification, pattern)
		if err != nil || holds || !certain {
			return reading.Classification, pattern, err
		}
	}
	return "", pattern, nil
}

// holdsGroup is not certain for a table of which only the newest rows are at hand.
func holdsGroup(ctx context.Context, data *dao.Dataset, classification string, pattern facets.Pattern) (holds, certain bool, err error) {
	if data.IsDimension(classification) {
		labels, err := data.Labels(ctx, classification)
		return err == nil && labels.Has(pattern), labels.Complete, err
	}
	key, exact := pattern.Key()
	matches := func(group kpi.Group) bool { return pattern.Matches(group.Key) }
	return exact && key == dao.NoGroup || slices.ContainsFunc(data.Groups(classification), matches), true, nil
}

// findUnwanted reads a value of the parameter without. The classification is empty
// for entities. A key that names nothing is refused, as a slip would leave a total wrong.
func findUnwanted(ctx context.Context, data *dao.Dataset, text string) (string, facets.Pattern, error) {
	const parameter = "without"
	classification, pattern, err := findQualified(ctx, data, text)
	if err != nil || classification != "" {
		return classification, pattern, err
	}
	key, exact := pattern.Key()
	if data.HasEntities() {
		_, known := data.Entity(key)
		if known || !exact {
			return "", pattern, nil
		}
		roster, err := data.RosterOf(ctx, []string{key})
		if err != nil || len(roster.Series) > 0 {
			return "", pattern, err
		}
	}
	classification, pattern, err = findGroup(ctx, data, parameter, text)
	problem, isProblem := errors.AsType[*facets.Problem](err)
	namesNoClassification := len(rules.ReadGroupFilter(text, data.Classifications())) == 1
	if isProblem && problem.Kind == facets.NotFound && data.HasEntities() && namesNoClassification && !namesEntities(data, text) {
		err = UnknownEntity(ctx, data, parameter, key)
	}
	return classification, pattern, err
}

// namesEntities reports whether a filter takes the column of the entities for a classification.
func namesEntities(data *dao.Dataset, text string) bool {
	return data.EntityName() != "" && strings.HasPrefix(text, data.EntityName()+":")
}

func unknownGroup(ctx context.Context, data *dao.Dataset, parameter, text string) error {
	if namesEntities(data, text) {
		name, instead := data.EntityName(), parameter
		if parameter == "group" {
			instead = "entity"
		}
		return facets.NotFoundf(parameter, "%q names this metric's entities, which need no classification. Try %s=%s.",
			name, instead, strings.TrimPrefix(text, name+":"))
	}
	classifications := data.Classifications()
	if named := rules.ReadGroupFilter(text, classifications)[0].Classification; data.IsDimension(named) {
		classifications = []string{named}
	}
	var keys, qualified []string
	hint := ""
	for _, classification := range classifications {
		groups, err := someGroups(ctx, data, classification)
		if err != nil {
			return err
		}
		for _, group := range groups {
			filter := rules.GroupFilter{Classification: classification, Pattern: group.Key}.String()
			keys, qualified = append(keys, group.Key), append(qualified, filter)
			if group.Name != group.Key && (text == group.Name || text == classification+":"+group.Name) {
				hint = fmt.Sprintf(" Did you mean %q?", filter)
			}
		}
	}
	if len(keys) == 0 {
		return facets.NotFoundf(parameter, "There is no group %q: this data has no groups. Leave the parameter %s out.", text, parameter)
	}
	if hint == "" {
		hint = suggest.Hint(text, slices.Concat(keys, qualified))
	}
	if data.InTable() && len(classifications) > 1 {
		return facets.NotFoundf(parameter, "There is no group %q.%s Name one as classification:key, such as %s=%s. The classifications are %s.",
			text, hint, parameter, qualified[0], suggest.List(classifications))
	}
	return facets.NotFoundf(parameter, "There is no group %q.%s The groups are %s.", text, hint, suggest.List(qualified))
}

// someGroups is enough of a classification's groups for a suggestion.
func someGroups(ctx context.Context, data *dao.Dataset, classification string) ([]kpi.Group, error) {
	const most = 5000
	if !data.IsDimension(classification) {
		return data.Groups(classification), nil
	}
	labels, err := data.Labels(ctx, classification)
	if err != nil {
		return nil, err
	}
	groups := make([]kpi.Group, min(labels.Len(), most))
	for i := range groups {
		groups[i].Key, groups[i].Name = labels.At(i)
	}
	names.Sort(groups, func(g kpi.Group) (name, key string) { return g.Name, g.Key })
	return groups, nil
}

// UnknownEntity is the problem with a key that no entity has. It suggests one.
func UnknownEntity(ctx context.Context, data *dao.Dataset, parameter, key string) error {
	entities := data.Entities()
	if data.InTable() {
		roster, err := data.Roster(ctx)
		if err != nil {
			return err
		}
		entities = make([]kpi.Entity, len(roster.Series))
		for i, series := range roster.Series {
			entities[i] = series.Entity
		}
	}
	keys := make([]string, len(entities))
	for i, entity := range entities {
		keys[i] = entity.Key
	}
	hint := suggest.Hint(key, keys)
	hasThatName := func(entity kpi.Entity) bool { return suggest.Fold(entity.Name) == suggest.Fold(key) }
	if i := slices.IndexFunc(entities, hasThatName); i >= 0 {
		hint = fmt.Sprintf(" Did you mean %q?", entities[i].Key)
	}
	return facets.NotFoundf(parameter, "There is no entity %q.%s The entities are %s.", key, hint, suggest.List(keys))
}

func unknownClassification(data *dao.Dataset, parameter, name string) error {
	known := data.Classifications()
	if name == data.EntityName() {
		return facets.NotFoundf(parameter, "%q names this metric's entities. Use the grouping entities in place of groups, "+
			"with then_by for a second breakdown. The classifications are %s.", name, suggest.List(known))
	}
	choices := "The classifications are " + suggest.List(known) + "."
	switch {
	case len(known) > 0:
	case parameter == "by":
		choices = "This data has no groups: use the grouping entities or all."
	default:
		choices = "This data has no groups: leave the parameter " + parameter + " out."
	}
	return facets.NotFoundf(parameter, "There is no classification %q.%s %s", name, suggest.Hint(name, known), choices)
}
