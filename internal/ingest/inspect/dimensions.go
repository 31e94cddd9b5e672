package inspect

import (
	"cmp"
	"slices"
)

// How many dimensions a fact gets: of those that sort its rows into classes, and of keys that are there to be counted.
const (
	mostClasses = 10
	mostKeys    = 6
)

// dimension is a way to break a fact's rows down.
type dimension struct {
	name   string  // in words
	key    []field // several if the key is composite
	label  []field // that name each group; may be empty
	join   *join   // the table that it describes
	groups int     // about how many it has
	isKey  bool    // its groups are things that the event itself names, such as its customer
}

// chooseDimensions returns the dimensions that a fact gets, the most telling first, and the names of the others.
func chooseDimensions(joins []*join) (chosen []*dimension, others []string) {
	var all []*dimension
	for _, j := range joins {
		if d := j.dimension(); d != nil {
			all = append(all, d)
		}
		if !j.isCycle() {
			all = append(all, j.columnDimensions()...)
		}
	}
	all = withDistinctNames(all)
	slices.SortStableFunc(all, func(a, b *dimension) int { return cmp.Or(b.score()-a.score(), a.groups-b.groups) })
	keys := filter(all, func(d *dimension) bool { return d.isKey })
	slices.SortStableFunc(keys, func(a, b *dimension) int { return b.keyScore() - a.keyScore() })
	keys = keys[:min(len(keys), mostKeys)]
	classes := 0
	for _, d := range all {
		switch {
		case slices.Contains(keys, d):
			chosen = append(chosen, d)
		case classes < mostClasses && (d.score() > 0 || d.join.parent == nil):
			chosen = append(chosen, d)
			classes++
		default:
			others = append(others, snake(d.name))
		}
	}
	return chosen, others
}

// dimension returns the one whose groups are the joined rows. It is nil if they mean nothing to a reader.
func (j *join) dimension() *dimension {
	if j.parent == nil || j.via.leadsToPair() || endsWith(j.table.noun, "address") {
		return nil
	}
	d := &dimension{name: j.name, join: j.parent, groups: j.via.column().variety(), isKey: j.parent.isEvent()}
	for _, c := range j.via.from {
		d.key = append(d.key, field{j.parent, c})
	}
	if !j.table.couldBeEvents() {
		for _, c := range j.table.label() {
			d.label = append(d.label, field{j, c})
		}
	}
	isOneToOne := j.parent.parent == nil && j.via.column() == j.parent.table.key()
	isNameless := len(d.label) == 0 && j.via.column().numeric && !d.isKey && !isTelling(j.name)
	if isOneToOne || isNameless || d.groups == 1 && j.table.rows == 1 && j.parent.table.rows > fewRows {
		return nil
	}
	// The name of a class makes a better URL than its number. Two customers or products may come to share a name.
	noun := j.table.noun
	isClass := !partyNoun.MatchString(noun) && !productNoun.MatchString(noun) && j.table.rows <= mostGroups
	if isClass && len(d.label) == 1 && d.label[0].column.isUnique() && isTelling(noun) {
		d.key, d.label, d.isKey = d.label, nil, false
	}
	return d
}

// columnDimensions returns those of the table's columns that lead nowhere else.
func (j *join) columnDimensions() []*dimension {
	taken := j.table.label()
	if j.isEvent() && !j.table.isLookup() {
		taken = nil
	}
	for _, c := range j.table.columns {
		if c.isRepeatingKey() && c.nameBeside() != nil {
			taken = append(taken, c.nameBeside())
		}
	}
	var dimensions []*dimension
	for _, c := range j.table.columns {
		if c.isReference() || slices.Contains(taken, c) {
			continue
		}
		d := &dimension{name: j.qualify(c.term), key: []field{{j, c}}, join: j, groups: c.variety()}
		switch {
		case c.isRepeatingKey() && (j.isEvent() || c.isTelling()):
			d.name, d.isKey = j.qualify(c.referent), !c.isTelling()
			if name := c.nameBeside(); name != nil {
				d.label = []field{{j, name}}
			}
		case !c.isLabel():
			continue
		default:
			d.isKey = j.isEvent() && (customerNoun.MatchString(c.subject()) || productNoun.MatchString(c.subject()))
		}
		dimensions = append(dimensions, d)
	}
	return dimensions
}

// withDistinctNames lets the nearest of like-named dimensions keep the name, and says whose the others are.
func withDistinctNames(all []*dimension) []*dimension {
	var kept []*dimension
	taken := map[string]bool{}
	for _, d := range all {
		if taken[d.name] {
			d.name = d.join.owned(d.name)
		}
		if taken[d.name] {
			d.name = d.join.owned(d.key[0].column.term)
		}
		if !taken[d.name] {
			taken[d.name] = true
			kept = append(kept, d)
		}
	}
	return kept
}

// score is how much a breakdown by the dimension tells. One of 0 or less tells little.
func (d *dimension) score() int {
	const fitsChart = 30 // groups
	c := d.key[0].column
	isSparse := c.filled*3 < c.table.rows*2
	gains := points(10, classTerm.MatchString(d.name)) + points(6, groupTerm.MatchString(d.name)) +
		points(4, d.groups <= fitsChart) + points(3, d.groups <= mostGroups) + points(4, len(d.label) > 0 && !d.isKey) + points(2, d.join.isEvent())
	losses := d.join.hops + points(10, d.join.isOfStaff()) + points(16, isSparse) + points(5, c.isFlag()) + points(12, d.groups < 2) +
		points(3, c.isCode())
	return 1 + gains - losses
}

// keyScore is how likely the number of a key's different values is asked for.
func (d *dimension) keyScore() int {
	return points(4, customerNoun.MatchString(d.name)) + points(4, eventNoun.MatchString(d.name)) + points(3, productNoun.MatchString(d.name)) +
		points(2, len(d.label) > 0) - d.join.hops
}
