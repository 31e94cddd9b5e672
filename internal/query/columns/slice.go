// Package columns holds the rows of a table as the cache keeps them: in slices
// of time, column by column, each column as narrow as its values allow.
package columns

import (
	"sort"

	"kpiserver/kpi"
)

// EntityColumn is the first column of labels. The dimensions follow it.
const EntityColumn = 0

// Slice is some rows in ascending time. It never changes.
type Slice struct {
	Labels  []Packed  // by column: codes in that column's dictionary
	Values  []Numbers // by metric; or, if the rows are summaries, by the constants below
	Weights Numbers
	// Summarized says that each row stands for those of one metric that share its
	// labels, within a stretch that starts at its time.
	Summarized bool

	length int
	times  times
}

// The values of a summary.
const (
	SummaryCount       = iota // of the measurements
	SummarySum                // of their values
	SummaryMin                // the lowest
	SummaryMax                // the highest
	SummaryWeightedSum        // of each value times its weight
	SummaryWeight             // the sum of the weights
	SummaryMet                // how many meet the target
	SummaryValues             // their number
)

// Len is the number of rows.
func (s *Slice) Len() int { return s.length }

// Time returns that of a row.
func (s *Slice) Time(row int) kpi.Time { return s.times.at(row) }

// Search returns the first row that is not before t, or Len if there is none.
func (s *Slice) Search(t kpi.Time) int {
	return sort.Search(s.length, func(row int) bool { return s.times.at(row) >= t })
}

// Within returns the rows in a range, sharing the memory of s.
func (s *Slice) Within(r kpi.Range) *Slice {
	if s.length == 0 || r.Contains(s.Time(0)) && r.Contains(s.Time(s.length-1)) {
		return s
	}
	return s.part(s.Search(r.From), s.Search(r.To), false)
}

// CopyWithin is like Within, but lets the other rows be freed.
func (s *Slice) CopyWithin(r kpi.Range) *Slice { return s.part(s.Search(r.From), s.Search(r.To), true) }

func (s *Slice) part(from, to int, copied bool) *Slice {
	rows := span{from: from, to: max(from, to), copied: copied}
	part := &Slice{
		Labels: make([]Packed, len(s.Labels)), Values: make([]Numbers, len(s.Values)),
		Weights: s.Weights.part(rows), Summarized: s.Summarized,
		length: rows.to - rows.from, times: s.times.part(rows),
	}
	for i, labels := range s.Labels {
		part.Labels[i] = labels.part(rows)
	}
	for i, values := range s.Values {
		part.Values[i] = values.part(rows)
	}
	return part
}

// Bytes is the memory that the slice takes.
func (s *Slice) Bytes() int64 {
	const bytesPerColumn = 128
	total := s.times.bytes() + s.Weights.bytes() + int64(2+len(s.Labels)+len(s.Values))*bytesPerColumn
	for _, labels := range s.Labels {
		total += labels.bytes()
	}
	for _, values := range s.Values {
		total += values.bytes()
	}
	return total
}

func (s *Slice) notBefore(first kpi.Time) []*Slice {
	count := s.Search(first)
	if count == 0 {
		return []*Slice{s}
	}
	early := s.part(0, count, false)
	early.times = times{first: first}
	return []*Slice{early, s.part(count, s.length, false)}
}
