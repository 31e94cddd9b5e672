package model

import (
	"iter"

	"kpiserver/kpi"
)

// Table is the numbers as rows.
type Table struct {
	// Long tables have a row for each point, series by series. Wide ones have
	// a row for each time, with a cell for each series.
	Long bool
	// Headings name the series, and are distinct.
	Headings []string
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
}
