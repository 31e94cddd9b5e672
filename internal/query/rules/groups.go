package rules

import (
	"slices"
	"strings"

	"kpiserver/facets"
)

// GroupFilter is a filter on groups, as in region:Eu*.
type GroupFilter struct {
	Classification string // empty if the filter names none
	Pattern        string
}

// OneGroup is the filter that keeps one group.
func OneGroup(classification, key string) GroupFilter {
	return GroupFilter{Classification: classification, Pattern: facets.Literal(key)}
}

// String is the filter as it is written.
func (f GroupFilter) String() string {
	if f.Classification == "" {
		return f.Pattern
	}
	return f.Classification + ":" + f.Pattern
}

// ReadGroupFilter returns each way to read a filter, the likeliest first. There
// can be several, as names and keys may hold a colon themselves. The last names
// no classification.
func ReadGroupFilter(text string, classifications []string) []GroupFilter {
	var readings []GroupFilter
	for _, classification := range classifications {
		if pattern, qualified := strings.CutPrefix(text, classification+":"); qualified {
			readings = append(readings, GroupFilter{Classification: classification, Pattern: pattern})
		}
	}
	slices.SortStableFunc(readings, func(a, b GroupFilter) int { return len(b.Classification) - len(a.Classification) })
	return append(readings, GroupFilter{Pattern: text})
}
