package presentations

import (
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// filterWords says which measurements count. Groups of entities have names that
// speak for themselves, and give within: "in Europe". The labels of rows need their
// classification, as in "Region: West · without Status: Cancelled", and give filters.
func filterWords(m *model.Model) (within, filters string) {
	var kept, leftOut []model.Filter
	for _, filter := range m.ActiveFilters() {
		if filter.Without {
			leftOut = append(leftOut, filter)
		} else {
			kept = append(kept, filter)
		}
	}
	var phrases []string
	switch {
	case hasRows(m):
		phrases = filterPhrases(m, kept)
	case len(kept) > 0:
		within = "in " + suggest.List(filterNames(kept))
	}
	for _, phrase := range filterPhrases(m, leftOut) {
		phrases = append(phrases, "without "+phrase)
	}
	return within, strings.Join(phrases, " · ")
}

// mostLeftOut is how many names of what is left out fit a subtitle.
const mostLeftOut = 6

// filterPhrases gives one for each classification, in the order in which they first come.
func filterPhrases(m *model.Model, filters []model.Filter) []string {
	var classifications []string
	byClassification := map[string][]model.Filter{}
	for _, filter := range filters {
		if !slices.Contains(classifications, filter.Classification) {
			classifications = append(classifications, filter.Classification)
		}
		byClassification[filter.Classification] = append(byClassification[filter.Classification], filter)
	}
	phrases := make([]string, len(classifications))
	for i, classification := range classifications {
		names := filterNames(byClassification[classification])
		heading := classificationWords(m, classification)
		if m.ForReaders() && !filters[0].Without { // it starts a phrase
			heading = words.Title(classification)
		}
		list := suggest.List(names)
		if m.ForReaders() && filters[0].Without && len(names) > mostLeftOut {
			list = fmt.Sprintf("%s and %d more", suggest.List(names[:mostLeftOut/2]), len(names)-mostLeftOut/2)
		}
		phrases[i] = join(": ", heading, list)
	}
	return phrases
}

func filterNames(filters []model.Filter) []string {
	names := make([]string, len(filters))
	for i, filter := range filters {
		names[i] = filter.Name
	}
	return names
}
