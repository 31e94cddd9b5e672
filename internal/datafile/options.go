package datafile

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/htmlindex"
)

// Options overrule what is detected. The zero value detects everything.
// A column is named by its header, in any letter case, or by its number from 1.
type Options struct {
	Time      []string       // --time: one column, or several that make up the time
	Entity    string         // --entity
	Groups    []string       // --group
	Metric    string         // --metric: the column that names the metric in a long file
	Values    []string       // --value
	Weight    string         // --weight
	Missing   []string       // --missing: more words or numbers that mean "no value"
	DateOrder string         // --date-order: dmy, mdy or ymd
	Decimal   string         // --decimal: "." or ","
	Sheet     string         // --sheet
	Encoding  string         // --encoding
	Zone      *time.Location // --source-timezone: of times without an offset; nil is UTC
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
	return nil
}
