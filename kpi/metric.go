package kpi

import (
	"fmt"
	"slices"
)

// Metric is something that is measured, with the settings that say how to
// show it and roll it up. Only Key is required.
//
// The tags declare the settings, for the configuration, the built-in schema,
// captures and the views alike. A new one comes last.
type Metric struct {
	Key string
	// Name is for titles. Empty means the key.
	Name        string `setting:"name,free,always"`
	Unit        string `setting:"unit,free,always"`
	Description string `setting:"description,free"`
	// Category is a path for the menu, such as "Weather/Water".
	Category string `setting:"category,free"`
	// Rollup is how a bucket's measurements become one value. Empty means RuleMean.
	Rollup Rule `setting:"rollup,always"`
	// Combine is how a group joins its members under RuleLast: RuleMean (also empty) or RuleSum.
	Combine Rule   `setting:"combine"`
	Target  Target `setting:"target"`
	// Cadence is the usual time between measurements. Zero means that it is inferred.
	Cadence Period `setting:"cadence"`
	// Dates says that its times are calendar dates, the same in every zone.
	Dates bool `setting:"time_kind,fixed,always" words:"instant,date" capture:"dates"`
	// EmptyIsZero says that it counts events, so a bucket without any sums to 0.
	EmptyIsZero bool `setting:"empty" words:"missing,zero" third:"previous,Holds" column:"empty_is_zero"`
	// DefaultFrom is the from parameter of a request that has none.
	DefaultFrom string `setting:"default_from"`
	// CountsRows says that each measurement is a 1 for one row of a table.
	CountsRows bool `setting:"counts_rows,fixed,hidden" words:"false,true" column:"is_row_count" capture:"counts_rows"`
	// Holds says that a value holds until the entity's next. It is set as empty: previous.
	Holds bool `setting:"holds,fixed,hidden,unstored" words:"false,true"`
	// MarksEnd says that a time marks the end of what was measured.
	MarksEnd bool `setting:"time_marks,unstored" words:"start,end"`
	// Better is which change is good. Empty means what the target implies.
	Better Better `setting:"better,unstored"`
	// Decimals is how many digits follow the point in pictures and pages.
	Decimals Bound `setting:"decimals,unstored"`
	// Source is a credit for the data.
	Source string `setting:"source,free,unstored"`
	// Formula makes the metric one that is worked out from others.
	Formula string `setting:"formula,free,unstored"`
	// Files names the served files or the mapped SQLite file that hold it, without their folders.
	Files string `setting:"files,free,fixed,hidden,unstored"`
	// EntityColumn is the header of the column that names its entities, if its source knows one.
	EntityColumn string `setting:"entity_column,free,fixed,hidden,unstored"`
	// StandIn says that its rows name no entity, so that its one entity is just their file or table.
	StandIn bool `setting:"stand_in,fixed,hidden,unstored" words:"false,true"`
	// Place counts the metrics of served files from 1, in the order of their columns.
	Place Bound `setting:"place,fixed,hidden,unstored"`
	// LowPlaceholder and HighPlaceholder are extremes, such as -999, that may stand for no value in a served file.
	LowPlaceholder  Bound `setting:"low_placeholder,fixed,hidden,unstored"`
	HighPlaceholder Bound `setting:"high_placeholder,fixed,hidden,unstored"`

	// Irregular says that measurements come at no fixed step, as orders do. It is
	// no setting: it is inferred along with the cadence.
	Irregular bool
	// Unnamed says that Name is the key, for want of one that was set.
	Unnamed bool
}

// WithName returns the metric with its key for a name, if it has none.
func (m Metric) WithName() Metric {
	if m.Name == "" {
		m.Name, m.Unnamed = m.Key, true
	}
	return m
}

// RowCount returns the metric that counts the rows of a table.
func RowCount(key string, dates bool) Metric {
	return Metric{Key: key, Rollup: RuleSum, Dates: dates, EmptyIsZero: true, CountsRows: true}
}

// RunsToNow reports whether the metric's range ends at the present, and not with
// its data: that nothing has happened since is then news.
func (m Metric) RunsToNow() bool { return m.EmptyIsZero && !m.CountsRows }

// Rule is a metric's own way of rolling up.
type Rule string

// The rules that a metric can have.
const (
	RuleMean Rule = "mean"
	RuleSum  Rule = "sum"
	RuleMin  Rule = "min"
	RuleMax  Rule = "max"
	RuleLast Rule = "last"
	// RuleIncrease is for counters and meters.
	RuleIncrease Rule = "increase"
)

// Better is the direction in which a metric improves.
type Better string

// The directions.
const (
	Higher Better = "higher"
	Lower  Better = "lower"
)

// Validate reports the first setting that has no meaning.
func (m Metric) Validate() error {
	if !slices.Contains([]Rule{"", RuleMean, RuleSum, RuleMin, RuleMax, RuleLast, RuleIncrease}, m.Rollup) {
		return fmt.Errorf("rollup is %q; use mean, sum, min, max, last or increase", m.Rollup)
	}
	if !slices.Contains([]Rule{"", RuleMean, RuleSum}, m.Combine) {
		return fmt.Errorf("combine is %q; use mean or sum", m.Combine)
	}
	if !slices.Contains([]Better{"", Higher, Lower}, m.Better) {
		return fmt.Errorf("better is %q; use higher or lower", m.Better)
	}
	const mostDecimals = 12
	if digits := m.Decimals.Value; digits != float64(int(digits)) || digits < 0 || digits > mostDecimals {
		return fmt.Errorf("decimals is %s; use a whole number from 0 to %d", m.Decimals, mostDecimals)
	}
	return m.Target.validate()
}

// PeriodEndingAt returns the period that a date closes, for a metric that is
// dated by the last day of each week, month, quarter or year, as accounts are.
func (m Metric) PeriodEndingAt(date Time) (Range, bool) { return Calendar{}.PeriodEndingAt(m, date) }

// PeriodEndingAt is [Metric.PeriodEndingAt] for the weeks and years of a calendar in UTC.
func (c Calendar) PeriodEndingAt(m Metric, date Time) (Range, bool) {
	if !m.Dates || m.MarksEnd || m.Cadence.Unit < Week || m.Cadence.Unit == All || !m.Cadence.Tiles() {
		return Range{}, false
	}
	period := c.Bucket(date, m.Cadence)
	return period, period.To == date+OneDay
}

// Entity is something that measurements are taken of: a station, a host, a shop.
type Entity struct {
	Key  string
	Name string // empty means the key
}

// Group is a set of entities. Its key is unique within its classification,
// such as "region"; an entity can be in any number of groups.
type Group struct {
	Classification string
	Key            string
	Name           string // empty means the key
}
