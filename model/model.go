// Package model is what commands build, presentations extend and views write.
package model

import (
	"iter"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Model is one reply in the making. It is not safe for concurrent use.
type Model struct {
	// The controller sets these.
	Request   facets.Request
	Site      Site
	Limits    Limits
	Zone      *time.Location // tz, or else the server's zone
	Now       kpi.Time       // the now parameter, or else the time of the request
	WeekStart kpi.WeekStart  // week_start, or else the server's
	YearStart kpi.YearStart  // year_start, or else the server's
	// Stale reports whether any data read so far is older than it should be,
	// because its source does not answer.
	Stale  func() bool
	Memory Memory

	// The command sets these.
	Metric          kpi.Metric // with its cadence, and the request's target if it has one; the first of several
	Figures         []Figure   // nil for one stored metric with no step; see AllFigures
	Range           kpi.Range  // whole days if the metric has dates
	Newest          kpi.Range  // starts at the newest measurement of the series; empty if there is none
	Classifications []string   // that the metric has, of both kinds
	Dimensions      []string   // those of them that belong to its rows
	OneEntity       bool       // it is in a table whose rows name no entity
	EntityName      string     // what its entities are, such as "customer"; empty if that is not known
	By              string     // the classification that the grouping groups uses, or would
	ThenBy          string     // the second classification, if the series are pairs
	Series          []Series   // in the order to show, cut to the limit
	Cut             int        // how many series the limit left out, or pooled as the last one
	Overlap         bool       // a measurement may count in several series
	Filters         []Filter   // may be nil; see ActiveFilters
	SuspectTotal    rules.SuspectTotal
	Raw             *Raw    // either this
	Rolled          *Rolled // or this
	Outline         Outline

	// Presentations set these.
	Titles   Titles
	Table    *Table
	Chart    *Chart
	Links    []Link
	ImageMap *ImageMap
	Controls *Controls
	Takeaway *Takeaway

	members      int                     // remembered by Members
	defaultEvery map[kpi.Time]kpi.Period // remembered by defaultEveryOver
}

// Memory is a request's claim on the working memory that all requests share.
// Its methods may wait, and their errors should end the request.
type Memory interface {
	// Reserve raises the claim to so many bytes, until the reply has been made.
	Reserve(bytes int64) error
	// Borrow claims more for as long as work runs, which must wait for nothing.
	Borrow(bytes int64, work func() error) error
}

// Series is an entity, a group, a pair of those, or the pool of all entities.
type Series struct {
	Key, Name string
	Members   int // the entities that it pools; may be 0 for a series of a table

	First, Second string // the keys that make up a pair's
	Other         bool   // it pools the series that the limit cut
	Metric        int    // its place in Model.AllFigures
}

// Raw gives the measurements as they were taken.
type Raw struct {
	// Read yields the measurements of the first count series that lie within a
	// part of the model's range: series by series, each in ascending time.
	// An error ends it.
	Read func(count int, within kpi.Range) iter.Seq2[Run, error]
	// Estimate is a guess at the number of measurements, which can be far off.
	Estimate float64
}

// Run is some consecutive measurements of a series, one at least.
type Run struct {
	Series int // index in Model.Series
	Block  kpi.Block
	// Label returns the name of a measurement's group in one of Model.Dimensions.
	// It is nil if there are none.
	Label func(dimension, measurement int) string
}

// Rolled gives the measurements rolled up into buckets.
type Rolled struct {
	Statistic kpi.Statistic
	Every     kpi.Period
	Buckets   kpi.Buckets
	// Read yields, for each of the first count series in turn, one aggregate a
	// bucket. The caller may keep the slices. An error ends it.
	Read func(count int) iter.Seq2[[]kpi.Aggregate, error]
	// Rest pools the series from the one at first on, each measurement once. It may be nil.
	Rest func(first int) ([]kpi.Aggregate, error)
	// Regular says that the series pool entities, each of which should report in every bucket.
	Regular bool
	// Steps are what was done with the roll-up, and Read gives the values after them.
	Steps rules.Steps
	// Derived is Read with comparisons and targets. It may be nil; see Model.Columns.
	Derived func(count int) iter.Seq2[Column, error]
}

// ForReaders reports whether the reply is a picture or a page, whose words are for
// people. Those of data types stay as programs know them.
func (m *Model) ForReaders() bool { return m.Request.Type == facets.HTML || m.Request.Type.IsPicture() }

// AskedCalendar is that of the request, or else the server's.
func (m *Model) AskedCalendar() kpi.Calendar {
	return kpi.Calendar{Zone: m.Zone, WeekStart: m.WeekStart, YearStart: m.YearStart}
}

// Calendar is the one in which the model's times are read. Dates have no
// zone, so theirs is that of UTC.
func (m *Model) Calendar() kpi.Calendar { return rules.Calendar(m.Metric, m.AskedCalendar()) }

// Measure says what the numbers are: their name, unit and target, and whether
// they add up. Titles, stacks and links all go by it. Of several metrics, it has what they share.
func (m *Model) Measure() rules.Measure {
	if m.Figures != nil {
		return sharedMeasure(m.Figures)
	}
	if m.Rolled == nil {
		return rules.Measurements(m.Metric)
	}
	return rules.RolledUp(m.Metric, rules.Rollup{
		Function: m.Rolled.Statistic.Function, Every: m.Rolled.Every,
		Pooled: m.Request.Grouping != facets.Entities, Target: m.Request.Target, Overlap: m.Overlap,
	})
}

// Additive reports whether the values of several series can be added up.
func (m *Model) Additive() bool { return m.Measure().AddsOverSeries }

// SeriesCount returns how many series are shown as themselves, and how many
// there were before the limit. Neither counts one that pools the rest.
func (m *Model) SeriesCount() (kept, all int) {
	for _, series := range m.Series {
		if !series.Other {
			kept++
		}
	}
	return kept, kept + m.Cut
}

// Members is the number of entities in all series together.
func (m *Model) Members() int {
	if m.members == 0 {
		for _, series := range m.Series {
			m.members += series.Members
		}
	}
	return m.members
}

// Titles are the words around the numbers.
type Titles struct {
	Title    string
	Subtitle string // what was computed, and in which unit; or the request's own
	Computed string // what was computed, if the request's subtitle took its place; it goes with the footer
	Remark   string // the request's note, for a line of its own in the footer
	Series   string // what the series are, such as "customers"; empty if that is not known
	Unit     string // of the values, which for a count or a compliance is not the metric's
	Period   string // the range in words
	Footer   string // the range, the zone, the newest measurement and the source
	Source   string // the footer's credit, such as "Source: sales.csv"
	Note     string // why the series do not add up to the whole, if one would expect them to
	Warning  string // why the values may be wrong
	// Target is what the values can be held against. It is zero where the
	// metric's target does not apply to them, as to a count.
	Target kpi.Target
}

// Link is the same numbers in another type.
type Link struct {
	Type facets.Type
	URL  string // absolute if the server has a base URL
}

// The sentences that every view uses for these states.
const (
	NoData    = "There are no measurements in this range."
	StaleData = "The database is not answering, so this may be out of date."
)
