// Package facets turns a URL into a typed [Request] and back. Each parameter
// is declared once, as a tagged field of Request.
package facets

import "slices"

// Facets are the four parts of a URL that choose a row of the handler table.
type Facets struct {
	Type     Type
	Subject  Subject
	Style    Style
	Grouping Grouping
}

// Plain returns the facets of a URL that names only its type.
func Plain(t Type) Facets { return Facets{Type: t, Subject: Values, Style: Line, Grouping: Entities} }

// String gives the facets as a URL spells them: "sum/bars/groups.png".
func (f Facets) String() string {
	return string(f.Subject) + "/" + string(f.Style) + "/" + string(f.Grouping) + "." + string(f.Type)
}

// Type is the format of a reply, named by its suffix.
type Type string

// The standard types.
const (
	HTML Type = "html"
	PNG  Type = "png"
	SVG  Type = "svg"
	PDF  Type = "pdf"
	CSV  Type = "csv"
	XLSX Type = "xlsx"
	XML  Type = "xml"
	JSON Type = "json"
	PPTX Type = "pptx"
)

// IsPicture reports whether a reply of the type is a drawn chart and nothing else.
func (t Type) IsPicture() bool { return t == PNG || t == SVG || t == PDF || t == PPTX }

// Subject is what is computed from the measurements.
type Subject string

// The standard subjects.
const (
	Values     Subject = "values"
	Rollup     Subject = "rollup"
	Average    Subject = "average"
	Sum        Subject = "sum"
	Min        Subject = "min"
	Max        Subject = "max"
	Count      Subject = "count"
	Median     Subject = "median"
	Percentile Subject = "percentile"
	Compliance Subject = "compliance"
	Distinct   Subject = "distinct"
	Increase   Subject = "increase"
)

// Style is how the numbers are shown.
type Style string

// The standard styles.
const (
	Line    Style = "line"
	Points  Style = "points"
	Bars    Style = "bars"
	Area    Style = "area"
	Heatmap Style = "heatmap"
	Rank    Style = "rank"
	Spark   Style = "spark"
	Table   Style = "table"

	Number    Style = "number"
	Panels    Style = "panels"
	Scorecard Style = "scorecard"
	Control   Style = "control"
)

// Grouping is what makes a series.
type Grouping string

// The groupings.
const (
	Entities Grouping = "entities"
	Groups   Grouping = "groups"
	All      Grouping = "all"
)

// Format ties a type to its Content-Type header.
type Format struct {
	Type        Type
	ContentType string
	Compress    bool // it is text that gains from gzip
	Download    bool // a browser should save it, not show it
	Page        bool // a person reads it in a browser, so it may name the host that they used
}

// Vocabulary is the words that each facet can take. A program that adds a
// type, subject or style appends it to the standard vocabulary.
type Vocabulary struct {
	Formats   []Format // in the order of preference, for an Accept header that has none
	Subjects  []Subject
	Styles    []Style
	Groupings []Grouping
}

// Standard returns the vocabulary of the built-in handlers.
func Standard() Vocabulary {
	return Vocabulary{
		Formats: []Format{
			{Type: HTML, ContentType: "text/html; charset=utf-8", Compress: true, Page: true},
			{Type: PNG, ContentType: "image/png"},
			{Type: SVG, ContentType: "image/svg+xml", Compress: true},
			{Type: PDF, ContentType: "application/pdf"},
			{Type: JSON, ContentType: "application/json", Compress: true},
			{Type: CSV, ContentType: "text/csv; charset=utf-8", Compress: true, Download: true},
			{Type: XLSX, ContentType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", Download: true},
			{Type: XML, ContentType: "application/xml; charset=utf-8", Compress: true},
			{Type: PPTX, ContentType: "application/vnd.openxmlformats-officedocument.presentationml.presentation", Download: true},
		},
		Subjects:  []Subject{Values, Rollup, Average, Sum, Min, Max, Count, Median, Percentile, Compliance, Distinct, Increase},
		Styles:    []Style{Line, Points, Bars, Area, Heatmap, Rank, Spark, Table, Number, Panels, Scorecard, Control},
		Groupings: []Grouping{Entities, Groups, All},
	}
}

// Format returns the format of a type, or false if v has no such type.
func (v Vocabulary) Format(t Type) (Format, bool) {
	i := slices.IndexFunc(v.Formats, func(format Format) bool { return format.Type == t })
	if i < 0 {
		return Format{}, false
	}
	return v.Formats[i], true
}

// Types lists the types of the formats.
func (v Vocabulary) Types() []Type {
	types := make([]Type, len(v.Formats))
	for i, format := range v.Formats {
		types[i] = format.Type
	}
	return types
}

// ProblemType is the Content-Type of an error in this format, after RFC 9457.
func (f Format) ProblemType() string {
	if f.Type == JSON || f.Type == XML {
		return "application/problem+" + string(f.Type)
	}
	return f.ContentType
}
