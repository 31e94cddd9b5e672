package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"kpiserver/kpi"
)

// Report says how one file was read.
type Report struct {
	Path         string
	Rows         int // of data
	Measurements int
	Metrics      int
	Entities     int
	Details      []Detail // what the columns were taken for, and what was left out
	Warnings     []string // what the user should check
}

// Detail is one line of a report, such as "entity" and "station".
type Detail struct {
	Topic, Text string
}

// String gives lines for a terminal, each with its line end.
func (r Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s of %s and %s, from %s\n", r.Path, count(r.Measurements, "measurement", "measurements"),
		count(r.Metrics, "metric", "metrics"), count(r.Entities, "entity", "entities"), count(r.Rows, "row", "rows"))
	for _, detail := range r.Details {
		fmt.Fprintf(&text, "  %-9s %s\n", detail.Topic, detail.Text)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintf(&text, "  %-9s %s\n", "warning", warning)
	}
	return text.String()
}

func (r *Report) add(topic, text string) {
	if text != "" {
		r.Details = append(r.Details, Detail{Topic: topic, Text: text})
	}
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits + " " + many
}

// list leaves out the middle of a long list.
func list(items []string) string {
	const most = 20
	if len(items) > most {
		items = slices.Concat(items[:most-2], []string{fmt.Sprintf("… %d more …", len(items)-most+1)}, items[len(items)-1:])
	}
	return strings.Join(items, ", ")
}

// clip shortens a cell for a message.
func clip(text string) string {
	end := 60
	if len(text) <= end {
		return text
	}
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "…"
}

func (e *emitter) report(rows int) Report {
	r := Report{Path: e.path, Rows: rows, Measurements: e.measurements, Metrics: len(e.metrics), Entities: len(e.entityKeys)}
	r.add("format", e.describeFormat())
	r.add("time", e.describeTime())
	r.add("range", e.describeRange())
	fromName := strconv.Quote(stem(e.path)) + ", the file's name"
	if len(e.entityColumns) == 0 {
		r.add("entity", fromName)
	}
	r.add("entity", strings.ReplaceAll(titles(e.entityColumns), ", ", " / "))
	r.add("name", titles(e.withRole(roleEntityName)))
	r.add("groups", titles(e.groupColumns))
	switch values := titles(e.withRole(roleValue)); {
	case e.metricColumn != nil:
		r.add("metric", "named by "+e.metricColumn.title())
		r.add("value", values)
	case e.ordered[0].key == stem(e.path) && e.valueColumns[0].header != stem(e.path):
		r.add("metric", fromName)
	default:
		r.add("metrics", values)
	}
	r.add("unit", titles(e.withRole(roleUnit)))
	r.add("weight", titles(e.withRole(roleWeight)))
	r.add("left out", e.describeLeftOut())
	if e.gaps > 0 {
		r.add("missing", count(e.gaps, "cell says", "cells say")+" that there is no value")
	}
	if e.above > 0 {
		r.add("skipped", count(e.above, "row", "rows")+" above the table")
	}
	r.add("skipped", e.rows.skipped.String())
	e.addWarnings()
	r.Warnings = e.warnings
	return r
}

func (e *emitter) describeFormat() string {
	format := e.table.Format()
	parts := []string{"sheet " + strconv.Quote(format.Sheet)}
	if format.Sheet == "" {
		separator, known := map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[format.Separator]
		if !known {
			separator = strconv.Quote(string(format.Separator))
		}
		parts = []string{format.Encoding, "separated by " + separator}
	}
	if format.Guessed {
		parts[0] += " (or see --encoding)"
	}
	if slices.ContainsFunc(e.valueColumns, func(c *column) bool { return c.mark == ',' }) {
		parts = append(parts, "decimal comma")
	}
	if c := first(e.valueColumns, func(c *column) bool { return c.cells.marks.doubts > 0 && c.cells.marks.doubtfulMark != c.mark }); c != nil {
		parts = append(parts, strconv.Quote(c.cells.marks.doubtful.text)+" has a thousands mark")
	}
	if e.headerLine == 0 {
		parts = append(parts, "no header")
	}
	return strings.Join(parts, ", ")
}

func (e *emitter) describeTime() string {
	var parts []string
	for _, c := range e.layout.time {
		if form := c.form.String(); strings.EqualFold(form, c.header) {
			parts = append(parts, c.header)
		} else {
			parts = append(parts, c.title()+" ("+form+")")
		}
	}
	if periods := e.rows.periods; len(periods) > 0 {
		parts = append(parts, fmt.Sprintf("the headers %s to %s (%s)", periods[0].header, periods[len(periods)-1].header, periods[0].form))
	}
	text := strings.Join(parts, " + ")
	if e.order.used {
		text += ", " + [...]string{"day first", "month first", "year first"}[e.order.order()]
	}
	if e.zones != nil && e.zones.used {
		text += ", in the zone that " + e.zone.title() + " gives"
	} else if !e.dates && e.clock.used {
		text += ", in " + e.clock.calendar.Zone.String()
	}
	return text
}

func (e *emitter) describeRange() string {
	spelling := time.RFC3339
	if e.dates {
		spelling = time.DateOnly
	}
	zone := e.clock.home
	return e.span.From.In(zone).Format(spelling) + " to " + (e.span.To - 1).In(zone).Format(spelling)
}

func (e *emitter) describeLeftOut() string {
	var parts []string
	columns := filter(e.withRole(roleLeftOut), func(c *column) bool { return c.header != "" || c.reason != "empty" })
	if e.zones != nil && e.zones.used {
		columns = filter(columns, func(c *column) bool { return c != e.zone })
	}
	for len(columns) > 0 {
		reason := columns[0].reason
		parts = append(parts, titles(filter(columns, func(c *column) bool { return c.reason == reason }))+" ("+reason+")")
		columns = filter(columns, func(c *column) bool { return c.reason != reason })
	}
	return strings.Join(parts, "; ")
}

func (e *emitter) addWarnings() {
	var suspects []float64
	metrics, cells := map[float64][]string{}, map[float64]int{}
	for _, m := range e.ordered {
		for _, suspect := range m.extremes.suspects() {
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
	for _, c := range e.withRole(roleEntity, roleGroup, roleMetric) {
		if merged := c.labels.merged; merged[0] != "" {
			e.warn("%s has names that differ only in letter case or the like; %q is read as %q", c.title(), clip(merged[0]), clip(merged[1]))
		}
	}
	if e.clock.repeated > 0 {
		e.warn("%s, from line %d, in an hour that repeats when the clocks go back in %s; the order of the rows says which is which",
			count(e.clock.repeated, "time is", "times are"), e.clock.firstLine, e.clock.calendar.Zone)
	}
	if e.future.line > 0 {
		e.warn("a year of two digits in line %d is read as %s, which is in the future; if it is a century earlier, write the years with four digits",
			e.future.line, e.future.text)
	}
	if e.zones != nil && e.zones.unknown.line > 0 {
		e.warn("%q in line %d is no time zone, so such rows are read in %s", e.zones.unknown.text, e.zones.unknown.line, e.clock.home)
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
