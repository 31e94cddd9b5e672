package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/query/rules"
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

func (e *emitter) report() Report {
	r := Report{Path: e.path, Rows: e.rowCount, Measurements: e.measurements, Metrics: len(e.metrics), Entities: len(e.roster.keys)}
	r.add("format", e.describeFormat())
	r.add("time", e.describeTime())
	r.add("range", e.describeRange(e.span))
	fromName := strconv.Quote(stem(e.path)) + ", the file's name"
	if len(e.roster.columns) == 0 {
		r.add("entity", fromName)
	}
	r.add("entity", strings.ReplaceAll(titles(e.roster.columns), ", ", " / "))
	r.add("name", titles(e.withRole(roleEntityName)))
	r.add("groups", titles(slices.Concat(e.groups, e.otherGroups)))
	r.add("dimension", titles(e.dimensions))
	switch values := titles(e.withRole(roleValue)); {
	case len(e.valueColumns) == 0:
	case len(e.metricColumns) > 0:
		r.add("metric", "named by "+strings.ReplaceAll(titles(e.metricColumns), ", ", " / "))
		r.add("value", values)
	case e.ordered[0].key == stem(e.path) && e.valueColumns[0].header != stem(e.path):
		r.add("metric", fromName)
	default:
		r.add("metrics", values)
	}
	if e.count != "" {
		r.add("count", strconv.Quote(e.count)+", a metric that counts the rows")
	}
	r.add("opens on", e.describeSubjects())
	r.add("read as", e.describeNotations())
	r.add("unit", e.describeUnits())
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
	parts := describeStorage(format)
	if format.Guessed {
		parts[0] += " (or see --encoding)"
	}
	if slices.ContainsFunc(e.valueColumns, func(c *column) bool { return c.mark == ',' }) {
		parts = append(parts, "decimal comma")
	}
	if c := first(e.valueColumns, func(c *column) bool { return c.cells.marks.doubts > 0 && c.cells.marks.doubtfulMark != c.mark }); c != nil {
		parts = append(parts, strconv.Quote(c.cells.marks.doubtful.text)+" has a thousands mark")
	}
	if !e.hasHeader() {
		parts = append(parts, "no header")
	}
	return strings.Join(parts, ", ")
}

func describeStorage(format table.Format) []string {
	switch format.Kind {
	case table.Sheet:
		return []string{tableName(format)}
	case table.Parquet:
		return []string{"Parquet"}
	case table.JSONLines:
		return []string{"JSON Lines", format.Encoding}
	case table.JSON:
		if format.Name != "" {
			return []string{"JSON", format.Encoding, tableName(format)}
		}
		return []string{"JSON", format.Encoding}
	}
	separator, known := map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[format.Separator]
	if !known {
		separator = strconv.Quote(string(format.Separator))
	}
	return []string{format.Encoding, "separated by " + separator}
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
	if periods := e.periods; len(periods) > 0 {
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

func (e *emitter) describeRange(span kpi.Range) string {
	return e.spellTime(span.From) + " to " + e.spellTime(span.To-1)
}

func (e *emitter) spellTime(t kpi.Time) string {
	if e.dates {
		return t.UTC().Format(time.DateOnly)
	}
	return t.In(e.clock.home).Format(time.RFC3339)
}

// describeSubjects gives each metric's rule, or else its likely subject.
func (e *emitter) describeSubjects() string {
	var subjects []string
	metrics := map[string][]string{}
	for _, m := range e.ordered {
		metric := e.source.metrics[m.key].Metric
		subject := string(metric.Rollup)
		if subject == "" {
			subject = string(rules.LikelySubject(metric, e.tables != nil))
		}
		if metrics[subject] == nil {
			subjects = append(subjects, subject)
		}
		metrics[subject] = append(metrics[subject], clip(m.key))
	}
	if len(subjects) == 1 && len(e.ordered) > 1 {
		return "the " + subjects[0] + " of each metric"
	}
	for i, subject := range subjects {
		subjects[i] = "the " + subject + " of " + list(metrics[subject])
	}
	return strings.Join(subjects, "; ")
}

func (e *emitter) describeNotations() string {
	var parts []string
	if truths := filter(e.valueColumns, func(c *column) bool { return c.notation.truths }); len(truths) > 0 {
		parts = append(parts, "1 for true and 0 for false in "+titles(truths))
	}
	if durations := filter(e.valueColumns, func(c *column) bool { return c.notation.durations }); len(durations) > 0 {
		parts = append(parts, "seconds in "+titles(durations))
	}
	return strings.Join(parts, "; ")
}

func (e *emitter) describeUnits() string {
	var parts []string
	for _, unit := range e.withRole(roleUnit) {
		owners := filter(e.valueColumns, func(c *column) bool { return c.unitColumn == unit })
		if len(owners) == len(e.valueColumns) {
			return clip(unit.title())
		}
		parts = append(parts, clip(unit.title())+" for "+titles(owners))
	}
	return strings.Join(parts, "; ")
}

func (e *emitter) describeLeftOut() string {
	var parts []string
	columns := filter(e.withRole(roleLeftOut), func(c *column) bool { return c.header != "" || c.reason != reasonEmpty })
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
