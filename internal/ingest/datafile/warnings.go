package datafile

import (
	"fmt"

	"kpiserver/kpi"
)

func (e *emitter) addWarnings() {
	e.warnOfTotals()
	e.warnOfContinuation()
	var suspects []float64
	metrics, cells := map[float64][]string{}, map[float64]int{}
	for _, m := range e.ordered {
		for _, suspect := range m.extremes.suspects(e.events) {
			if metrics[suspect.value] == nil {
				suspects = append(suspects, suspect.value)
			}
			metrics[suspect.value] = append(metrics[suspect.value], clip(m.key))
			cells[suspect.value] += suspect.count
		}
	}
	for _, value := range suspects {
		e.warn("%s may stand for no value (%s in %s); if so, add --missing %[1]s",
			kpi.AppendNumber(nil, value), count(cells[value], "cell", "cells"), list(metrics[value]))
	}
	for _, c := range e.withRole(roleEntity, roleGroup, roleLabel, roleDimension, roleMetric) {
		if merged := c.labels.merged; merged[0] != "" {
			e.warn("%s has names that differ only in letter case or the like; %q is read as %q", c.title(), clip(merged[0]), clip(merged[1]))
		}
	}
	if e.clock.repeated > 0 {
		e.warn("%s, from %s, in an hour that repeats when the clocks go back in %s; the order of the rows says which is which",
			count(e.clock.repeated, "time is", "times are"), e.noun.at(e.clock.firstLine), e.clock.calendar.Zone)
	}
	if e.future.line > 0 {
		e.warn("a year of two digits in %s is read as %s, which is in the future; if it is a century earlier, write the years with four digits",
			e.noun.at(e.future.line), e.future.text)
	}
	e.warnOfStrayTimes()
	if e.zones != nil && e.zones.unknown.line > 0 {
		e.warn("%q in %s is no time zone, so such rows are read in %s", e.zones.unknown.text, e.noun.at(e.zones.unknown.line), e.clock.home)
	}
	if titles := &e.rows.sections.titles; titles.count > 0 {
		e.warn("text between the rows may start a new section, but the rows before and after it are read as the same series: %s; "+
			"to keep sections apart, name them in a column or give each its own file", titles)
	}
	if e.rows.unlabelled.count > 0 {
		e.warn("the last row has values but no time, and is left out as a row of totals: %s", &e.rows.unlabelled)
	}
	if e.rows.beside.count > 0 {
		e.warn("cells to the right of the header are left out: %s", &e.rows.beside)
	}
}

func (e *emitter) warnOfStrayTimes() {
	rest, strays := e.years.Split()
	if len(strays) == 0 {
		return
	}
	var places []string
	for _, s := range strays {
		places = append(places, fmt.Sprintf("%s in %s", e.spellTime(s.Time), e.noun.at(s.Line)))
	}
	e.warn("far from the other times, which run from %s: %s; such rows count, and flatten a chart of all times, "+
		"so correct or remove them, or give a URL from= and to=", e.describeRange(rest), list(places))
}
