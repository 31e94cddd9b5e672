package datafile

import (
	"context"
	"slices"
	"strconv"
)

// classifications says what a file's columns of labels classify. Their order
// is part of the interface, as the first is the default for by.
type classifications struct {
	dimensions  []*column // belong to the row
	leading     int       // how many dimensions come before the groups
	groups      []*column // belong to the entity, and are among the primary labels
	otherGroups []*column // belong to the entity, and come after the groups of every file
}

// primaryLabels come first among the classifications: those that --group
// names, or else the parts of the entity and what seemed to go with it.
func (l *layout) primaryLabels() []*column {
	var primary []*column
	for _, header := range l.options.Groups {
		if c := l.lookUp(header); c != nil && !slices.Contains(primary, c) {
			primary = append(primary, c)
		}
	}
	if len(primary) > 0 {
		return primary
	}
	return slices.Concat(l.entityParts(), l.withRole(roleGroup))
}

// entityParts are the crossed labels of entities such as "North / Tea".
func (l *layout) entityParts() []*column {
	if parts := l.withRole(roleEntity); len(parts) > 1 {
		return parts
	}
	return nil
}

// otherLabels include those metrics of events that sort rows too, as "returned" and "ordernumber" do.
func (l *layout) otherLabels() []*column {
	primary, parts := l.primaryLabels(), l.entityParts()
	return filter(l.columns, func(c *column) bool {
		switch {
		case slices.Contains(primary, c):
			return false
		case c.role == roleValue:
			isNumber := c.name.isSerial() && !c.cells.fractions && c.variety.repeats()
			return l.events && !c.asked && (isNumber || c.notation.truths && c.cells.numbers == 0)
		}
		return c.role == roleLabel || c.role == roleDimension || slices.Contains(parts, c)
	})
}

// classify decides for all files together, as a customer's region may differ
// between the exports of two months.
func classify(ctx context.Context, files []*layout) error {
	byEntity := map[string]*constancy{} // by the headers of the entity
	for _, l := range files {
		l.numberRepeatedLabels()
		entity := titles(l.withRole(roleEntity))
		if byEntity[entity] == nil {
			byEntity[entity] = newConstancy()
		}
		if err := byEntity[entity].examine(ctx, l); err != nil {
			return l.blame(ctx, err)
		}
	}
	for _, l := range files {
		l.sortLabels(byEntity[titles(l.withRole(roleEntity))].varies)
		if len(files) == 1 && len(l.primaryLabels()) == 0 && len(l.otherGroups) > 0 {
			l.leading = len(l.dimensions) // a better default than the entity's code
		}
	}
	return nil
}

// numberRepeatedLabels tells apart the columns that share a header, as each row has one group in a dimension.
func (l *layout) numberRepeatedLabels() {
	taken := map[string]bool{}
	for _, c := range slices.Concat(l.primaryLabels(), l.otherLabels()) {
		header := c.title()
		for copies := 2; taken[c.title()] && c.role != roleValue && c.role != roleEntity; copies++ {
			c.header = header + " (" + strconv.Itoa(copies) + ")"
		}
		taken[c.title()] = true
	}
}

func (l *layout) sortLabels(varies map[string]bool) {
	for _, c := range l.primaryLabels() {
		if !varies[c.title()] {
			l.groups = append(l.groups, c)
			continue
		}
		l.dimensions = append(l.dimensions, c)
		if len(l.groups) == 0 {
			l.leading++
		}
	}
	for _, c := range l.otherLabels() {
		if varies[c.title()] {
			l.dimensions = append(l.dimensions, c)
		} else {
			l.otherGroups = append(l.otherGroups, c)
		}
	}
	if !l.events && len(l.dimensions) == 0 {
		l.dropIdleGroups()
	}
	if l.sharedTimes && len(l.dimensions) == 0 && !slices.ContainsFunc(l.columns, l.numbersEvents) && l.one(roleValue) != nil {
		l.warn("some rows share a time and an entity; all of them count")
	}
}

// dropIdleGroups leaves out of a plain series the labels that would sort nothing.
func (l *layout) dropIdleGroups() {
	for _, c := range l.otherGroups {
		switch {
		case c.role != roleLabel:
		case c.name.isCode():
			c.leaveOut("an identifier")
		case c.variety.isConstant():
			c.leaveOut("the same in every row")
		}
	}
	l.otherGroups = filter(l.otherGroups, func(c *column) bool { return c.role != roleLeftOut })
}
