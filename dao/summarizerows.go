package dao

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/exact"
	"kpiserver/kpi"
)

// RowReader is [TableSource.Rows] for one table.
type RowReader func(ctx context.Context, within kpi.Range, emit func(*Row) error) error

// SummarizeRows does the work of a [TableSummarizer] by reading the rows.
func SummarizeRows(ctx context.Context, read RowReader, request TableSummaryRequest, emit func(*Row) error) error {
	const mostHeld = 1 << 16 // more are handed on in parts, which add up just as well
	s := rowSummarizer{request: request, index: map[string]int{}}
	within := kpi.Range{From: request.Bounds[0], To: request.Bounds[len(request.Bounds)-1]}
	above, below := request.Filter.Above.Or(math.Inf(-1)), request.Filter.Below.Or(math.Inf(1))
	err := read(ctx, within, func(row *Row) error {
		value := row.Values[request.Metric]
		if !within.Contains(row.Time) || !(value > above && value < below) {
			return nil
		}
		s.find(row).add(value, columns.UsableWeight(row.Weight), request.Target)
		if len(s.summaries) < mostHeld {
			return nil
		}
		return s.flush(emit)
	})
	if err != nil {
		return err
	}
	return s.flush(emit)
}

type rowSummarizer struct {
	request   TableSummaryRequest
	index     map[string]int // by stretch and wanted labels
	summaries []rowSummary
	key       []byte
}

type rowSummary struct {
	row           Row // without its values
	count, met    float64
	least, most   float64
	sum, weighted exact.Total
}

// find returns the summary that a row belongs to.
func (s *rowSummarizer) find(row *Row) *rowSummary {
	after, _ := slices.BinarySearch(s.request.Bounds, row.Time+1)
	s.key = binary.AppendUvarint(s.key[:0], uint64(after))
	if s.request.Entity {
		s.key = append(binary.AppendUvarint(s.key, uint64(len(row.Entity))), row.Entity...)
	}
	for i, label := range row.Labels {
		if s.request.Dimensions[i] {
			s.key = append(binary.AppendUvarint(s.key, uint64(len(label))), label...)
		}
	}
	at, known := s.index[string(s.key)]
	if !known {
		at = len(s.summaries)
		s.index[string(s.key)] = at
		labels := Row{Time: s.request.Bounds[after-1], Entity: slices.Clone(row.Entity), Labels: s.wanted(row.Labels), Names: s.wanted(row.Names), Weight: 1}
		s.summaries = append(s.summaries, rowSummary{row: labels, least: math.Inf(1), most: math.Inf(-1)})
	}
	return &s.summaries[at]
}

// wanted copies the keys or names of the wanted dimensions.
func (s *rowSummarizer) wanted(texts [][]byte) [][]byte {
	copied := slices.Clone(texts)
	for i, text := range texts {
		copied[i] = nil
		if s.request.Dimensions[i] {
			copied[i] = slices.Clone(text)
		}
	}
	return copied
}

func (r *rowSummary) add(value, weight float64, target kpi.Target) {
	r.count++
	r.least, r.most = min(r.least, value), max(r.most, value)
	r.sum.Add([]float64{value}, nil)
	r.weighted.Add([]float64{value}, []float64{weight})
	if value >= target.Min.Or(math.Inf(-1)) && value <= target.Max.Or(math.Inf(1)) {
		r.met++
	}
}

func (s *rowSummarizer) flush(emit func(*Row) error) error {
	for _, summary := range s.summaries {
		summary.row.Values = []float64{
			SummaryCount: summary.count, SummarySum: summary.sum.Value(), SummaryMin: summary.least, SummaryMax: summary.most,
			SummaryWeightedSum: summary.weighted.Value(), SummaryWeight: summary.weighted.Weight(), SummaryMet: summary.met,
		}
		if err := emit(&summary.row); err != nil {
			return err
		}
	}
	clear(s.index)
	s.summaries = s.summaries[:0]
	return nil
}
