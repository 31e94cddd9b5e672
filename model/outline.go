package model

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// FewGroups is the most that can be told apart in a picture, or read in a short list.
const FewGroups = 12

// Outline is what a page knows of its metric beyond the numbers that it shows.
// Links are chosen by it. It is zero for the other types.
type Outline struct {
	Subject    facets.Subject // the one that the metric opens on
	Breakdowns []Breakdown    // the most telling first
	Filters    []Filter       // those of the request

	// The rest is zero unless the metric is in a table of rows.
	InTable bool
	Events  bool // the rows are things that happened, such as orders, and no regular series
	Rows    float64
	Extent  kpi.Range
}

// Breakdown is a way to split a metric into series.
type Breakdown struct {
	Classification string      // empty for the entities of a table
	Groups         int         // about how many there are
	Few            []kpi.Group // all of them, if they are no more than FewGroups
	Identifier     bool        // its groups are numbers or codes, which tell a reader nothing
	// Settles names the coarser classifications: a group of this one lies within one
	// of theirs, as a product does within a category.
	Settles []string
}

// Filter is one value of the parameter entity, group or without.
type Filter struct {
	Parameter, Text string
	Classification  string // empty for entities
	Name            string // of the group or entity; or else the pattern
	Key             string // that it names; empty if it has a wildcard
}

// Breakdown finds one by its classification.
func (o Outline) Breakdown(classification string) (Breakdown, bool) {
	i := slices.IndexFunc(o.Breakdowns, func(b Breakdown) bool { return b.Classification == classification })
	if i < 0 {
		return Breakdown{Classification: classification}, false
	}
	return o.Breakdowns[i], true
}

// Filter says what a value of the parameter entity, group or without means.
func (m *Model) Filter(parameter, text string) Filter {
	for _, filter := range m.Outline.Filters {
		if filter.Parameter == parameter && filter.Text == text {
			return filter
		}
	}
	filter := Filter{Parameter: parameter, Text: text, Name: text}
	if parameter != "entity" {
		filter.Classification, filter.Name = m.SplitGroup(text)
	}
	if parameter == "group" && filter.Classification == "" {
		filter.Classification = m.By // another program's command has made no outline
	}
	if key, exact := facets.ParsePattern(filter.Name).Key(); exact {
		filter.Key, filter.Name = key, key
	}
	return filter
}
