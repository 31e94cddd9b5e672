package query

import (
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// findGroup reads a filter on groups. Of its readings, the first that can name a group wins.
func findGroup(data *dao.Dataset, text string) (classification string, pattern facets.Pattern, err error) {
	holds := func(classification string, pattern facets.Pattern) bool {
		key, exact := pattern.Key()
		matches := func(group kpi.Group) bool { return pattern.Matches(group.Key) }
		return exact && key == dao.NoGroup || slices.ContainsFunc(data.Groups(classification), matches)
	}
	for _, reading := range rules.ReadGroupFilter(text, data.Classifications()) {
		pattern = facets.ParsePattern(reading.Pattern)
		_, exact := pattern.Key()
		if reading.Classification != "" && (!exact || holds(reading.Classification, pattern)) {
			return reading.Classification, pattern, nil
		}
	}

	// The last reading names no classification, so exactly one must hold it.
	var holders []string
	for _, classification := range data.Classifications() {
		if holds(classification, pattern) {
			holders = append(holders, classification)
		}
	}
	switch len(holders) {
	case 0:
		return "", pattern, unknownGroup(data, text)
	case 1:
		return holders[0], pattern, nil
	}
	return "", pattern, facets.Invalidf("group", "The group %q is in several classifications: %s. Try group=%s.",
		text, suggest.List(holders), rules.GroupFilter{Classification: holders[0], Pattern: text})
}

func unknownGroup(data *dao.Dataset, text string) error {
	var keys, qualified []string
	for _, classification := range data.Classifications() {
		for _, group := range data.Groups(classification) {
			keys = append(keys, group.Key)
			qualified = append(qualified, rules.GroupFilter{Classification: classification, Pattern: group.Key}.String())
		}
	}
	if len(keys) == 0 {
		return facets.NotFoundf("group", "There is no group %q: this data has no groups. Leave the parameter group out.", text)
	}
	hint := suggest.Hint(text, slices.Concat(keys, qualified))
	return facets.NotFoundf("group", "There is no group %q.%s The groups are %s.", text, hint, suggest.List(qualified))
}

func unknownEntity(key string, entities []kpi.Entity) error {
	keys := make([]string, len(entities))
	for i, entity := range entities {
		keys[i] = entity.Key
	}
	hint := suggest.Hint(key, keys)
	hasThatName := func(entity kpi.Entity) bool { return suggest.Fold(entity.Name) == suggest.Fold(key) }
	if i := slices.IndexFunc(entities, hasThatName); i >= 0 {
		hint = fmt.Sprintf(" Did you mean %q?", entities[i].Key)
	}
	return facets.NotFoundf("entity", "There is no entity %q.%s The entities are %s.", key, hint, suggest.List(keys))
}

func unknownClassification(name string, known []string) error {
	choices := "The classifications are " + suggest.List(known) + "."
	if len(known) == 0 {
		choices = "This data has no groups: use the grouping entities or all."
	}
	return facets.NotFoundf("by", "There is no classification %q.%s %s", name, suggest.Hint(name, known), choices)
}
