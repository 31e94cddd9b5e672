package model

import (
	"iter"
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// Table is the numbers as rows.
type Table struct {
	// Long tables have a row for each point, series by series. Wide ones have
	// a row for each time, with a cell for each series.
	Long bool
	// Headings name the series, and are distinct.
	Headings []string
	// EarlierHeadings name a column beside each series, with its earlier values. They
	// are distinct from the others, and nil unless the table is wide and the request has compare.
	EarlierHeadings []string
	// Dimensions head the rows' labels. Only measurements that have a row each have any.
	Dimensions []string
	// Rows can be run more than once. A row is valid until the next is
	// yielded. An error ends them.
	Rows iter.Seq2[*Row, error]
	// Lay gives the model a chart that shows the table, for a file that holds a board. The request has
	// the picture's type and size, and becomes the model's. It is nil if another program's presentation made the table.
	Lay func(picture facets.Request) error
}

// Row is one line of a table.
type Row struct {
	Time    kpi.Time // of the measurement, or the bucket's start
	End     kpi.Time // of a bucket
	Partial bool     // for all its cells; see IsPartial
	Series  int      // of its first cell, which in a long table is the only one
	// Cells of raw measurements have a value only. A missing value is NaN.
	Cells []kpi.Aggregate
	// Labels name a measurement's group in each of the table's dimensions.
	Labels []string

	// Each of these is nil, or has an element for each cell.
	Partials []bool       // nil if Partial tells of every cell
	Earlier  []Comparison // nil unless the model compares
	Targets  []kpi.Target // nil if no cell's target varies; zero for a cell that has none

	// Column is the series of a long table's bucket, and Bucket its place there. It is nil in other rows.
	Column *Column
	Bucket int
}

// IsPartial reports whether the bucket is partial for the series of a cell.
func (r *Row) IsPartial(cell int) bool {
	if r.Partials == nil {
		return r.Partial
	}
	return r.Partials[cell]
}

// Target returns the target of a cell if that varies, and else none.
func (r *Row) Target(cell int) kpi.Target {
	if r.Targets == nil {
		return kpi.Target{}
	}
	return r.Targets[cell]
}

// Clone returns a copy that stays valid.
func (r *Row) Clone() Row {
	clone := *r
	clone.Cells = slices.Clone(r.Cells)
	clone.Labels = slices.Clone(r.Labels)
	clone.Partials = slices.Clone(r.Partials)
	clone.Earlier = slices.Clone(r.Earlier)
	clone.Targets = slices.Clone(r.Targets)
	return clone
}
