package model

import (
	"iter"
	"slices"

	"kpiserver/kpi"
)

// Table is the numbers as rows.
type Table struct {
	// Long tables have a row for each point, series by series. Wide ones have
	// a row for each time, with a cell for each series.
	Long bool
	// Headings name the series, and are distinct.
	Headings []string
	// Dimensions head the rows' labels. Only measurements that have a row each have any.
	Dimensions []string
	// Rows can be run more than once. A row is valid until the next is
	// yielded. An error ends them.
	Rows iter.Seq2[*Row, error]
}

// Row is one line of a table.
type Row struct {
	Time    kpi.Time // of the measurement, or the bucket's start
	End     kpi.Time // of a bucket
	Partial bool
	Series  int // of the one cell in a long table
	// Cells of raw measurements have a value only. A missing value is NaN.
	Cells []kpi.Aggregate
	// Labels name a measurement's group in each of the table's dimensions.
	Labels []string
}

// Clone returns a copy that stays valid.
func (r *Row) Clone() Row {
	clone := *r
	clone.Cells = slices.Clone(r.Cells)
	clone.Labels = slices.Clone(r.Labels)
	return clone
}
