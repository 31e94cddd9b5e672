package dao

import (
	"context"
	"errors"

	"kpiserver/kpi"
)

// Summarizer is a Source that can roll measurements up where they are kept, so
// that only the results travel.
type Summarizer interface {
	// SummariesPay reports whether summaries would be much quicker than the
	// measurements. The answer must depend on its arguments alone, as the two
	// ways can differ in a number's last digits.
	SummariesPay(metric string, work Work) bool
	// Summaries returns, in any order, summaries that together cover each
	// selected measurement once. The same measurements must give the same bits,
	// whatever else is selected with them.
	Summaries(ctx context.Context, request SummaryRequest) ([]Summary, error)
}

// FullSummarizer is a [Summarizer] that can give every summable statistic at once,
// so that one reading by day serves all subjects and all longer buckets.
type FullSummarizer interface {
	// FullSummaries emits rows as a [TableSummarizer] does, each of one entity and with
	// no labels. The request has no Function and no Filter. An error that wraps
	// errors.ErrUnsupported or ErrBeyondRange has the measurements read instead.
	FullSummaries(ctx context.Context, request SummaryRequest, emit func(*Row) error) error
}

// Work is the estimated size of a roll-up.
type Work struct {
	Measurements float64
	Summaries    float64 // one for each entity and stretch
	Stretches    float64 // over all the calls that it would take
}

// SummaryRequest asks for a summary of each entity in each stretch of time.
type SummaryRequest struct {
	Metric   string
	Entities []string // at least one, with no repeats
	// Bounds ascend from kpi.MinTime to just past kpi.MaxTime at most. Stretch i
	// is from Bounds[i] up to Bounds[i+1]; there is at least one.
	Bounds   []kpi.Time
	Function kpi.Function // a summable one
	Target   kpi.Target   // of kpi.Compliance
	Filter   kpi.Filter
}

// Summary is of the measurements that pass the filter, of one entity in one stretch.
type Summary struct {
	Entity  string
	Stretch int
	Read    int64 // the measurements before the filter; at least 1
	kpi.Summary
}

// ErrBeyondRange is wrapped by the error of a [Summarizer] whose arithmetic
// cannot hold the values. The measurements are then read instead.
var ErrBeyondRange = errors.New("the values are beyond the range of the source's arithmetic")
