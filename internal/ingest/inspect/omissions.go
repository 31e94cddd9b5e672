package inspect

import (
	"fmt"
	"slices"
	"strings"
)

// omission is a table that is left out.
type omission struct {
	table  *table
	reason string
}

// omit keeps the first reason that is given for a table.
func (s *survey) omit(t *table, reason string) {
	if !s.isOmitted(t) {
		s.omitted = append(s.omitted, omission{t, reason})
	}
}

func (s *survey) isOmitted(t *table) bool {
	return slices.ContainsFunc(s.omitted, func(o omission) bool { return o.table == t })
}

func (s *survey) hasFact(t *table) bool {
	return slices.ContainsFunc(s.facts, func(f *fact) bool { return f.table == t })
}

func (s *survey) isMapped(t *table) bool {
	return s.hasFact(t) || slices.ContainsFunc(s.plans, func(p *plan) bool { return p.table == t })
}

// omissions names every table that is not mapped, in one sentence for each reason.
func (s *survey) omissions() []string {
	var reasons []string
	names := map[string][]string{}
	for _, t := range s.tables {
		if s.isMapped(t) {
			continue
		}
		reason := s.whyOmitted(t)
		reasons = appendNew(reasons, reason)
		names[reason] = append(names[reason], t.fullName())
	}
	var lines []string
	for _, reason := range reasons {
		list := listLines("Left out: ", names[reason])
		list[len(list)-1] += fmt.Sprintf(" (%s).", reason)
		lines = append(lines, list...)
	}
	return lines
}

func (s *survey) whyOmitted(t *table) string {
	if i := slices.IndexFunc(s.omitted, func(o omission) bool { return o.table == t }); i >= 0 {
		return s.omitted[i].reason
	}
	for _, f := range s.facts {
		if f.joins(t) && t.isCalendar() {
			return "it only gives dates to " + f.table.fullName()
		}
		if f.joins(t) {
			return "it only gives labels to " + f.table.fullName()
		}
	}
	for _, p := range s.plans {
		if p.table.has(func(c *column) bool { return c.target != nil && c.target.table == t }) {
			return "it describes the series of " + p.table.fullName()
		}
	}
	switch {
	case t.rows == 0:
		return t.lack()
	case t.isHousekeeping():
		return "it seems to be an application's own housekeeping"
	case t.isCalendar():
		return "it is a calendar"
	case t.isLookup():
		return "it describes what other tables refer to, and holds no events"
	case t.isLink():
		return "it pairs rows many to many, so a breakdown by it would count rows twice"
	case t.header() != nil && !t.has((*column).isAmount):
		return "it has no numbers, and may have several labels for one row of " + t.header().target().fullName()
	case t.hasTimes() && t.eventTime() == nil:
		return "none of its times says when something happened, as that of a last change does not"
	}
	return t.lack()
}

// listLines writes all the names after a heading, on as many lines as they need.
func listLines(heading string, names []string) []string {
	const width = 100
	lines := []string{heading + names[0]}
	for _, name := range names[1:] {
		last := len(lines) - 1
		if len(lines[last])+len(name) > width {
			lines[last] += ","
			lines = append(lines, strings.Repeat(" ", 2)+name)
		} else {
			lines[last] += ", " + name
		}
	}
	return lines
}
