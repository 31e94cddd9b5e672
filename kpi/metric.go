package kpi

import (
	"fmt"
	"slices"
)

// Metric is something that is measured, with the settings that say how to
// show it and roll it up. Only Key is required.
type Metric struct {
	Key         string
	Name        string // empty means the key
	Unit        string
	Description string
	Category    string // a path for the menu, such as "Weather/Water"
	Rollup      Rule   // how a bucket's measurements become one value; empty means RuleMean
	Combine     Rule   // how a group joins its members under RuleLast: RuleMean (also empty) or RuleSum
	Target      Target
	Cadence     Period // the usual time between measurements; zero means inferred
	Dates       bool   // times are calendar dates, the same in every zone
	EmptyIsZero bool   // it counts events, so a bucket without any sums to 0
	DefaultFrom string // the from parameter of a request that has none
}

// Rule is a metric's own way of rolling up.
type Rule string

// The rules that a metric can have.
const (
	RuleMean Rule = "mean"
	RuleSum  Rule = "sum"
	RuleMin  Rule = "min"
	RuleMax  Rule = "max"
	RuleLast Rule = "last"
)

// Validate reports the first setting that has no meaning.
func (m Metric) Validate() error {
	if !slices.Contains([]Rule{"", RuleMean, RuleSum, RuleMin, RuleMax, RuleLast}, m.Rollup) {
		return fmt.Errorf("rollup is %q; use mean, sum, min, max or last", m.Rollup)
	}
	if !slices.Contains([]Rule{"", RuleMean, RuleSum}, m.Combine) {
		return fmt.Errorf("combine is %q; use mean or sum", m.Combine)
	}
	return m.Target.validate()
}

// PeriodEndingAt returns the period that a date closes, for a metric that is
// dated by the last day of each week, month, quarter or year, as accounts are.
func (m Metric) PeriodEndingAt(date Time) (Range, bool) {
	if !m.Dates || m.Cadence.Unit < Week || m.Cadence.Unit == All || !m.Cadence.Tiles() {
		return Range{}, false
	}
	period := Calendar{}.Bucket(date, m.Cadence)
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
