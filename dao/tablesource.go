package dao

import (
	"context"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// TableSource is a Source that keeps some of its metrics in tables of rows, such
// as orders or tickets. Metrics lists those too, but they are read through Rows
// alone, and Entities need not list the entities that only such rows name.
type TableSource interface {
	// Tables describes the tables without reading them. No metric is in two.
	Tables(ctx context.Context) ([]Table, error)
	// TableSize says quickly about how large a table is. It only guides the reading.
	TableSize(ctx context.Context, table string) (TableSize, error)
	// Rows calls emit for each row of a table whose time is within a range, in any
	// order, from one goroutine at a time. It stops with emit's first error. The
	// range may reach past kpi.MinTime and kpi.MaxTime.
	Rows(ctx context.Context, table string, within kpi.Range, emit func(*Row) error) error
}

// Table is rows that each have a time, a group in each dimension, and a value for each metric.
type Table struct {
	Key     string // unique within its source
	Metrics []string
	// Dimensions are the classifications that belong to the row, not to its entity.
	Dimensions []string
	// Leading is how many of the dimensions come before the entities'
	// classifications, as the default for by. The others come after them.
	Leading int
	// Entity is the key of the one entity that all rows have, and that is in no
	// group. It is empty if rows name their own.
	Entity string
	// EntityName says what the entities are, such as "customer". It may be empty.
	EntityName string
	// Columns is nil, but for the tables of files that are in memory already. Those
	// are used as they are, and count against the cache.
	Columns *columns.Rows
}

// TableSize is an estimate. What is not known is zero.
type TableSize struct {
	Extent kpi.Range // from the first row to just after the last
	Rows   int64
	// Scan says that one call for most of the rows costs much less than a call for each part of them.
	Scan bool
}

// Row is one row of a table. It is valid only during the call that is given it,
// so a source can fill the same one again. A blank key means [NoGroup].
type Row struct {
	Time   kpi.Time
	Entity []byte    // its key; not read if the table has one entity
	Labels [][]byte  // the key of its group in each dimension, as UTF-8
	Names  [][]byte  // nil, or the name of each of those groups; an empty one means the key
	Values []float64 // one for each metric; NaN or an infinity means none
	Weight float64   // its share in a mean; usually 1
}

// TableSummarizer is a [TableSource] that can add rows up where they are kept. It
// is asked only about tables that are too large for the cache.
type TableSummarizer interface {
	// TableSummaries is like Rows, but each row that it emits sums up some rows of
	// one stretch that have the same wanted labels. Together they cover each
	// measurement once. A row's time is the start of its stretch, and its values are
	// in the order of [SummaryCount] and the constants after it. An error that wraps
	// errors.ErrUnsupported has the rows read instead.
	TableSummaries(ctx context.Context, request TableSummaryRequest, emit func(*Row) error) error
}

// TableSummaryRequest asks for summaries of one metric of a table.
type TableSummaryRequest struct {
	Table      string
	Metric     int    // its place in Table.Metrics
	Entity     bool   // whether the entity is wanted
	Dimensions []bool // whether each is
	// Bounds are as in [SummaryRequest].
	Bounds []kpi.Time
	Filter kpi.Filter
	Target kpi.Target // of SummaryMet, which is not read if this is zero
}

// The places of a summary's values.
const (
	SummaryCount       = columns.SummaryCount       // of the measurements that pass the filter
	SummarySum         = columns.SummarySum         // of their values
	SummaryMin         = columns.SummaryMin         // the lowest
	SummaryMax         = columns.SummaryMax         // the highest
	SummaryWeightedSum = columns.SummaryWeightedSum // of each value times its weight
	SummaryWeight      = columns.SummaryWeight      // the sum of the weights
	SummaryMet         = columns.SummaryMet         // how many meet the target
	SummaryValues      = columns.SummaryValues      // their number
)
