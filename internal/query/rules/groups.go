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

// Other is the key and name of the series that pools those which a limit cut.
const Other = "(other)"

// PairOf joins the keys, or the names, of two groups.
func PairOf(first, second string) string { return first + " / " + second }

// SuspectTotal is an entity or a group that looks like the total of others that are
// selected with it. A sum of them all would count everything twice.
type SuspectTotal struct {
	Name    string
	Without string // the value of the parameter without that leaves it out
	Pooled  bool   // it is within a series' sum; else it is a series of its own
}
