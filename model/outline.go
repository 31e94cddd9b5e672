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
	Entities   []Filter       // the values of the parameter entity

	// The rest is zero unless the metric is in a table of rows, though a board may fill in Extent.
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
	Sample         []kpi.Group // the first groups, by whose names all are judged
	Identifier     bool        // its groups are numbers or codes, which tell a reader nothing
	// Unshared says that another metric of the page may lack some of the groups. Few then has those that all have.
	Unshared bool
	// Settles names the coarser classifications: a group of this one lies within one
	// of theirs, as a product does within a category.
	Settles []string
}

// Breakdown finds one by its classification.
func (o Outline) Breakdown(classification string) (Breakdown, bool) {
	i := slices.IndexFunc(o.Breakdowns, func(b Breakdown) bool { return b.Classification == classification })
	if i < 0 {
		return Breakdown{Classification: classification}, false
	}
	return o.Breakdowns[i], true
}

// Classifications lists those of the breakdowns, in their order.
func (o Outline) Classifications() []string {
	var names []string
	for _, b := range o.Breakdowns {
		if b.Classification != "" {
			names = append(names, b.Classification)
		}
	}
	return names
}
