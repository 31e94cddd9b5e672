package model

import (
	"image"
	"time"

	"kpiserver/facets"
)

// Choice is a link on a page. Its URL is from the host's root, and is empty if
// there is nowhere to go.
type Choice struct {
	Label   string
	URL     string
	Current bool
}

// Picker is a list of choices that folds away behind the current one.
type Picker struct {
	Name    string // of the facet or parameter that it changes
	Label   string
	Current string
	Choices []Choice
}

// Form is a GET form that leads to a view, once some parameters are added.
type Form struct {
	Action string
	Hidden []Field
}

// Field is one value of a parameter.
type Field struct {
	Name, Value string
}

// Controls are the ways from a page to related views. All of them work.
type Controls struct {
	Trail    []Choice // from the metric down to this view
	Scope    string   // the groups or the entity that the view is about
	Styles   []Choice
	Pickers  []Picker
	Filters  []Choice     // each link takes its filter off
	Narrow   []FilterList // the filters that can be added
	Series   []Choice     // one step down, for each of the first series
	Overflow []Choice     // views that hold the series which the picture leaves out
	Time     TimeControls

	Questions   []Picker // "Compare with" and "Show as"
	Metrics     []Choice // if there are several; each link takes its metric away
	AddMetric   *Form    // lists the metrics that can be added; it takes the field q
	WhatChanged string   // see [Model.WhatChanged]

	// Compare is this view with a series for each entity and no filter on them.
	// Empty if the handler table has none.
	Compare string
}

// FilterList offers the groups of one classification, or a table's entities, as filters.
type FilterList struct {
	Label   string
	Groups  int
	Active  bool           // the view is filtered by it
	Options []FilterOption // if the groups are few
	Search  *Form          // if they are many; it takes the field q
}

// FilterOption is a group. Its link adds it to those that are kept, or takes a current one off.
type FilterOption struct {
	Choice
	Without string // the link that leaves it out; empty if it is left out
}

// TimeControls change the range and the zone.
type TimeControls struct {
	Period         string // the range in few words
	Earlier, Later string
	Presets        []Choice
	Whole          string // the view without a range, if it has one now
	Zones          *Picker
	// Open is the view without from, to and every, to which Form and a drag
	// across the chart add a range.
	Open      string
	Form      Form
	InputType string // of the form's two fields: date or datetime-local
	From, To  string // their values; the form has no field for an empty From
}

// ImageMap makes a chart's marks into links.
type ImageMap struct {
	Areas []Area
	Times []MapTime
	Hint  string // says what a click does
}

// Area is one mark, or several neighbours of one series if there are too many
// for an area each.
type Area struct {
	Box                 image.Rectangle
	Series, Time, Value string
	URL                 string // empty if there is nothing further down
	Parts               []Part // of an area of several marks, if there is room for them
}

// Part is a mark within an area.
type Part struct {
	Box   image.Rectangle
	Time  int // index in ImageMap.Times
	Value string
}

// MapTime is the time of some parts.
type MapTime struct {
	Label string
	// Range takes the place of from and to in the area's URL. It is nil if that holds for the part too.
	Range *[2]string
}

// Takeaway is the ways to use a view somewhere else.
type Takeaway struct {
	Downloads []Link
	Slide     string // a picture that fills a 16:9 slide
	Preview   string // an absolute URL, for og:image
	Live      string // absolute
	Pinned    string // absolute; it redirects to the pinned URL
	Snippets  []Snippet
	Shares    []Share

	EditableSlide string // a deck with charts=native; empty if the style has none
}

// Snippet is text to paste into another program.
type Snippet struct {
	Label, Text string
}

// Share is a link that opens without a login.
type Share struct {
	Type    facets.Type
	URL     string // absolute
	Expires time.Time
}

// PinPrefix takes the place of [facets.Prefix] in a URL that redirects to its pinned form.
const PinPrefix = "/pin/"
