package inspect

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// The times at which a row begins, those of later steps, and those at which nothing happened to it.
	creationTerm = regexp.MustCompile(`creat|insert|placed|opened|submitted|registered|joined|sign(ed)? ?up|purchase|\badded\b`)
	laterTerm    = regexp.MustCompile(`ship|deliver|receipt|closed|resolved|solved|complet|cancel|return|refund|approv|\b(end|ended|ends|paid)\b`)
	noEventTerm  = regexp.MustCompile(`updat|modif|expir|birth|required|promised|estimated|commit|deadline|` +
		`\b(write|changed|edited|deleted|last|due|until|dob|born|valid|validity|synced|discontinued)\b`)
	plainTimeTerm = regexp.MustCompile(`^(full )?(date|day|time|datetime|timestamp|ts)( (alternate )?(key|id|actual))?$|\b(occurred|happened|event)\b`)
)

// dating says when the rows of a table happened.
type dating struct {
	path   []*reference // to the table that has the column; empty if that is the table itself
	column *column      // nil if the rows cannot be dated
}

// dating prefers an order's time to that of its line, so that the two add up alike.
func (t *table) dating() dating {
	own := t.ownDating()
	header := t.header()
	if header == nil || own.column != nil && !lineNoun.MatchString(t.noun) {
		return own
	}
	theirs := header.target().ownDating()
	return dating{path: append([]*reference{header}, theirs.path...), column: theirs.column}
}

// ownDating finds a time in the table, or in a calendar that it refers to.
func (t *table) ownDating() dating {
	own, calendar := t.eventTime(), t.calendar()
	if calendar == nil || own != nil && own.timeScore() >= calendar.column().timeScore() && !own.isCreationTime() {
		return dating{column: own}
	}
	return dating{path: []*reference{calendar}, column: calendar.target().calendarDate()}
}

// header returns the reference to the event that each row is a part of, or nil.
func (t *table) header() *reference {
	headers := filter(t.references, func(r *reference) bool {
		target := r.target()
		isAlwaysSet := r.column().filled*10 >= t.rows*9
		return target != t && isAlwaysSet && !target.isLookup() && !target.isCalendar() && target.ownDating().column != nil
	})
	return best(headers, func(r *reference) int {
		noun := r.target().noun
		return points(4, strings.HasPrefix(t.noun, noun)) + points(2, eventNoun.MatchString(noun)) + points(1, r.column().isInUniqueKey())
	})
}

// calendar returns the reference to a table of dates that best dates the rows, or nil.
func (t *table) calendar() *reference {
	calendars := filter(t.references, func(r *reference) bool { return r.target().isCalendar() && r.target().calendarDate() != nil })
	return best(calendars, func(r *reference) int { return r.column().timeScore() })
}

// calendarDate returns the column of a calendar that has each row's own date, or nil.
func (t *table) calendarDate() *column {
	dates := t.where(func(c *column) bool { return c.timeFormat != "" && c.timeFormat != "year" })
	return best(dates, func(c *column) int { return 2*c.variety() + points(1, !c.numeric) })
}

// eventTime returns the column that best says when each row happened, or nil.
func (t *table) eventTime() *column {
	return best(t.where((*column).couldDateEvents), (*column).timeScore)
}

func (c *column) couldDateEvents() bool {
	return c.timeFormat != "" && !noEventTerm.MatchString(c.term)
}

func (c *column) isCreationTime() bool { return creationTerm.MatchString(c.term) }

func (c *column) timeScore() int {
	term := c.term
	isNamedForRow := slices.ContainsFunc(strings.Fields(c.table.noun), func(word string) bool {
		return tradeNoun.MatchString(word) && strings.Contains(term, word)
	})
	isFine := c.timeFormat != "year" && !c.holdsMonths()
	return points(64, c.filled*2 > c.table.rows) + points(32, isFine) + points(16, !laterTerm.MatchString(term) || isNamedForRow) +
		points(8, !noEventTerm.MatchString(term) && c.filled*10 >= c.table.rows*9) +
		points(4, isNamedForRow || plainTimeTerm.MatchString(term)) + points(2, c.leadsIndex()) + points(1, c.isCreationTime())
}

func (c *column) leadsIndex() bool {
	return slices.ContainsFunc(c.table.indexes, func(i index) bool { return i.columns[0] == c })
}
