package inspect

import (
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/internal/text/suggest"
)

// notes say what was guessed of a fact, and what to check.
func (f *fact) notes(engine database.Engine) []string {
	return slices.Concat(f.timeNotes(), f.productNotes(), f.joinNotes(), f.warnings(), f.indexNotes(engine), f.unusedNotes())
}

func (f *fact) timeNotes() []string {
	c := f.time.column
	name := c.name
	if f.time.join != f.root {
		name = c.table.name + "." + name
	}
	if c.table.isCalendar() {
		name = f.time.join.via.column().name
	}
	note := fmt.Sprintf("A guess: each row of %s is an event at %s, and %s counts them.", f.table.fullName(), name, f.count)
	notes := append([]string{note}, c.timeNotes()...)
	others := c.table.where(func(other *column) bool { return other != c && other.timeFormat != "" && !c.table.isCalendar() })
	if len(others) > 0 {
		notes = append(notes, "Other times that it could go by: "+suggest.List(columnNames(others))+".")
	}
	undated := c.filled < c.table.rows
	for j := f.time.join; j.parent != nil; j = j.parent {
		undated = undated || j.via.column().filled < j.parent.table.rows
	}
	if undated {
		notes = append(notes, fmt.Sprintf("Warning: some rows have no %s, and are in no total.", name))
	}
	return notes
}

func (f *fact) productNotes() []string {
	if len(f.amounts) == 0 || f.amounts[0].product == nil {
		return nil
	}
	p := f.amounts[0].product
	notes := []string{fmt.Sprintf("A guess: %s is %s.", f.amounts[0].key, p.formula())}
	if p.price.join != f.root {
		notes = append(notes, "Warning: that is the present price, as the rows have none of their own.")
	}
	if p.ignored != nil {
		notes = append(notes, fmt.Sprintf("Warning: %s is not taken off, as it is no fraction. If it is an amount or a percentage, change the query.", p.ignored.name))
	}
	return notes
}

// joinNotes name the joins that no foreign key vouches for.
func (f *fact) joinNotes() []string {
	var joins []string
	for _, j := range f.used[1:] {
		if from, to := j.via.column(), j.via.to[0]; j.via.implied {
			joins = appendNew(joins, fmt.Sprintf("%s.%s = %s.%s", from.table.name, from.name, to.table.name, to.name))
		}
	}
	if len(joins) == 0 {
		return nil
	}
	return listLines("A guess from names, as no foreign key says so: ", joins)
}

// warnings name what could make a total wrong.
func (f *fact) warnings() []string {
	var notes []string
	for _, d := range f.dimensions {
		if endsWith(d.name, "currency") && d.groups > 1 && d.join.isEvent() && len(f.amounts) > 0 {
			notes = append(notes, fmt.Sprintf("Warning: the rows have several currencies, which a total mixes. Filter by %s.", snake(d.name)))
		}
	}
	for _, j := range f.used {
		deleted := j.table.first(func(c *column) bool {
			return strings.Contains(c.term, "deleted") && !c.isEmpty() && !c.allMatch(zeroText)
		})
		if deleted != nil && j.isEvent() {
			notes = append(notes, fmt.Sprintf("Warning: rows count whatever %s.%s says. A query with WHERE can leave them out.", j.table.name, deleted.name))
		}
		if j.parent != nil && !j.via.isEnforced() {
			notes = appendNew(notes, fmt.Sprintf("Warning: %s.%s is unique now, but no index keeps it so. A repeated value would count rows twice.",
				j.table.name, j.via.to[0].name))
		}
	}
	return notes
}

// indexNotes warn unless indexes lead from a range of time to the rows, where those are many.
func (f *fact) indexNotes(engine database.Engine) []string {
	needed := []*column{f.time.column}
	for j := f.time.join; j.parent != nil; j = j.parent {
		needed = append(needed, j.via.from[0])
	}
	var notes []string
	for _, c := range needed {
		if t := c.table; t.rows == countedRows && !t.isView && !c.leadsIndex() {
			notes = append(notes, fmt.Sprintf("  CREATE INDEX %s ON %s (%s);", engine.Quote(t.name+"_"+c.name), t.sql(engine), engine.Quote(c.name)))
		}
	}
	if len(notes) == 0 {
		return nil
	}
	return slices.Insert(notes, 0, "Warning: rows are read by their time, and no index leads to them. To make that quick:")
}

func (f *fact) unusedNotes() []string {
	used := []*column{f.time.column, f.table.key()}
	for _, a := range f.amounts {
		used = append(used, a.column)
	}
	for _, d := range f.dimensions {
		for _, part := range slices.Concat(d.key, d.label) {
			used = append(used, part.column)
		}
	}
	for _, j := range f.used[1:] {
		used = append(used, j.via.from...)
	}
	var notes []string
	if len(f.spare) > 0 {
		notes = append(notes, "Further dimensions that could be added: "+suggest.List(f.spare)+".")
	}
	unused := f.table.where(func(c *column) bool { return !slices.Contains(used, c) && c.timeFormat == "" })
	if len(unused) > 0 {
		notes = append(notes, "Not taken for metrics or dimensions: "+suggest.List(columnNames(unused))+".")
	}
	return notes
}

func columnNames(columns []*column) []string {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}
