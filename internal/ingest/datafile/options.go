package datafile

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/htmlindex"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// Options overrule what is detected. The zero value detects everything.
// A column is named by its header, in any letter case, or by its number from 1.
type Options struct {
	Time       []string       // --time: one column, or several that make up the time
	Entity     string         // --entity
	Groups     []string       // --group
	Dimensions []string       // --dimension
	Count      string         // --count: the name of a metric that counts the rows
	Rollups    []string       // --rollup: each METRIC=RULE
	Metric     string         // --metric: the column that names the metric in a long file
	Values     []string       // --value
	Weight     string         // --weight
	Missing    []string       // --missing: more words or numbers that mean "no value"
	DateOrder  string         // --date-order: dmy, mdy or ymd
	Decimal    string         // --decimal: "." or ","
	Sheet      string         // --sheet
	Encoding   string         // --encoding
	YearStart  kpi.YearStart  // --year-start: without it, fiscal labels are refused
	Zone       *time.Location // --source-timezone: of times without an offset; nil is UTC
}

// Validate reports the first option that has no meaning for any file.
func (o Options) Validate() error {
	if !slices.Contains([]string{"", "dmy", "mdy", "ymd"}, strings.ToLower(o.DateOrder)) {
		return fmt.Errorf("--date-order is %q; use dmy, mdy or ymd", o.DateOrder)
	}
	if !slices.Contains([]string{"", ".", ","}, o.Decimal) {
		return fmt.Errorf(`--decimal is %q; use "." or ","`, o.Decimal)
	}
	if _, err := htmlindex.Get(o.Encoding); err != nil && o.Encoding != "" {
		return fmt.Errorf("--encoding is %q; use a name such as utf-8, utf-16le, windows-1252 or shift_jis", o.Encoding)
	}
	_, err := parseRollups(o.Rollups)
	return err
}

// columnFlag is an option that gives columns a role.
type columnFlag struct {
	name    string
	role    role
	columns []string
}

func (o Options) columnFlags() []columnFlag {
	given := func(columns ...string) []string {
		return slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return column == "" })
	}
	return []columnFlag{
		{"--time", roleTime, given(o.Time...)},
		{"--entity", roleEntity, given(o.Entity)},
		{"--group", roleGroup, given(o.Groups...)},
		{"--dimension", roleDimension, given(o.Dimensions...)},
		{"--metric", roleMetric, given(o.Metric)},
		{"--value", roleValue, given(o.Values...)},
		{"--weight", roleWeight, given(o.Weight)},
	}
}

// missingMarks are what --missing names. A number matches in any spelling.
type missingMarks struct {
	texts   []string
	numbers []float64
}

func newMissingMarks(given []string) missingMarks {
	var marks missingMarks
	for _, text := range given {
		text = cell.Trim(text)
		marks.texts = append(marks.texts, text)
		if number, ok := cell.ParseNumber(text); ok && kpi.Finite(number.Point) {
			marks.numbers = append(marks.numbers, number.Point)
		} else if ok {
			marks.numbers = append(marks.numbers, number.Comma)
		}
	}
	return marks
}

func (m *missingMarks) hasText(text string) bool {
	for _, mark := range m.texts {
		if len(mark) == len(text) && strings.EqualFold(mark, text) {
			return true
		}
	}
	return false
}
