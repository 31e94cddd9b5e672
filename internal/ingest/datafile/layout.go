package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// role is what a column is taken for.
type role uint8

const (
	undecided role = iota
	roleTime
	roleEntity
	roleEntityName
	roleGroup     // labels that --group names, or that seem to go with the entity
	roleLabel     // any other labels
	roleDimension // labels that --dimension names
	roleMetric
	roleUnit
	roleValue
	rolePeriod // values, under a header that gives their time
	roleWeight
	roleLeftOut
)

// noun is what a file's rows are called in messages: "line", "record" or "row".
type noun string

// at names a row by its number. The names of fields stand before the first.
func (n noun) at(line int) string {
	if line == 0 {
		return "the header"
	}
	return string(n) + " " + strconv.Itoa(line)
}

type column struct {
	noun    noun
	index   int
	header  string // empty if it has none
	name    name
	unit    string // from the header, or a row of units
	role    role
	asked   bool        // a flag gave it its role
	reason  string      // why it is left out
	form    cell.Form   // of a time column's cells, or of a period column's header
	period  cell.Moment // what a period column's header says
	cells   cellCounts
	variety variety  // of a column that may hold labels
	mark    byte     // decimal
	labels  *speller // for a column of keys

	mixed      bool     // a survey found whole numbers and text in it
	prefix     string   // that a time column's cells have before the time
	notation   notation // of a value column's cells
	unitColumn *column  // that gives a value column's unit, or nil
}

// title is how messages and keys name the column.
func (c *column) title() string {
	if c.header == "" {
		return "column " + strconv.Itoa(c.index+1)
	}
	return c.header
}

func (c *column) leaveOut(reason string) { c.role, c.reason = roleLeftOut, reason }

// errorAt places a message at the column's cell in line.
func (c *column) errorAt(line int, format string, args ...any) error {
	place := fmt.Sprintf("%s, column %d", c.noun.at(line), c.index+1)
	if c.header != "" {
		place += " (" + clip(c.header) + ")"
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

// layout is all that is known of one table. It is filled in step by step.
type layout struct {
	path       string
	table      table.Table
	options    Options
	missing    missingMarks
	noun       noun
	declared   bool            // the file names its columns, so that all its rows are data
	headerLine int             // 0 if no row is a header
	firstLine  int             // where the rows below the header start
	above      int             // rows above the header
	head       []table.Row     // the first rows that hold numbers
	preamble   map[string]bool // the rows before the first of data, by rowKey
	sumLines   map[int]bool    // rows that add up others; nil until findSums has run
	columns    []*column
	time       []*column // that make up a row's time; none if the headers give all of it
	zone       *column   // that gives each row its time zone, or nil
	comments   commentRule
	knownKeys  int  // how many first columns are known to be keys, as in Eurostat's layout
	spelled    bool // the rows have durations or truth values in place of numbers
	labelsOnly bool // the rows have neither numbers nor anything in their place
	order      *orderVote
	continued  continuation
	warnings   []string

	findings
	classifications
	signature   string   // the same for files with the same columns
	sharedTimes bool     // some rows share a time, an entity and a metric
	events      bool     // its rows are such as orders, and no regular series
	metricNames []string // that a count must not take
	count       string   // the metric that counts its rows, or empty
}

func newLayout(path string, t table.Table, options Options) (*layout, error) {
	format := t.Format()
	l := &layout{
		path: path, table: t, options: options, missing: newMissingMarks(options.Missing),
		noun: noun(format.Kind.Noun()), declared: format.Fields != nil,
	}
	l.order = newOrderVote(options.DateOrder, l.noun)
	rows, err := l.readHead()
	if err != nil {
		return nil, err
	}
	if l.declared {
		l.takeFields(format.Fields, rows)
	} else if err := l.findColumns(rows); err != nil {
		return nil, err
	}
	if err := l.applyFlags(); err != nil {
		return nil, err
	}
	if l.zone = first(l.withRole(undecided, roleEntity, roleGroup, roleDimension), l.holdsZones); l.zone != nil && !l.zone.asked && l.zone.name.is(zoneWords) {
		l.zone.leaveOut("a time zone")
	}
	l.continued = l.findContinuation()
	return l, l.findTime()
}

func (l *layout) hasHeader() bool { return l.declared || l.headerLine > 0 }

func (l *layout) warn(format string, args ...any) {
	const most = 20
	if len(l.warnings) < most {
		l.warnings = append(l.warnings, fmt.Sprintf(format, args...))
	} else if len(l.warnings) == most {
		l.warnings = append(l.warnings, "there are more warnings than these")
	}
}

func (l *layout) withRole(roles ...role) []*column {
	return filter(l.columns, func(c *column) bool { return slices.Contains(roles, c.role) })
}

// one gives the first column with the role, or nil.
func (l *layout) one(wanted role) *column {
	return first(l.columns, func(c *column) bool { return c.role == wanted })
}

func filter(columns []*column, keep func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !keep(c) })
}

func first(columns []*column, wanted func(*column) bool) *column {
	if at := slices.IndexFunc(columns, wanted); at >= 0 {
		return columns[at]
	}
	return nil
}

func titles(columns []*column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = clip(c.title())
	}
	return list(names)
}

func (l *layout) applyFlags() error {
	for _, flag := range l.options.columnFlags() {
		for _, wanted := range flag.columns {
			c := l.lookUp(wanted)
			switch {
			case c == nil:
				return fmt.Errorf("%s: there is no column %q; the columns are %s", flag.name, wanted, titles(l.columns))
			case c.role == roleGroup && flag.role == roleDimension: // it keeps its place among the groups
			case c.asked && c.role != flag.role:
				return fmt.Errorf("%s: the column %q is also named by another flag", flag.name, wanted)
			case flag.role == roleTime && !c.asked:
				l.time = append(l.time, c)
			}
			c.role, c.asked = flag.role, true
		}
	}
	return nil
}

func (l *layout) lookUp(wanted string) *column {
	wanted = cell.Key(wanted)
	if c := first(l.columns, func(c *column) bool { return c.title() == wanted }); c != nil {
		return c
	}
	if c := first(l.columns, func(c *column) bool { return strings.EqualFold(c.title(), wanted) }); c != nil {
		return c
	}
	if number, err := strconv.Atoi(wanted); err == nil && number >= 1 && number <= len(l.columns) {
		return l.columns[number-1]
	}
	return nil
}
