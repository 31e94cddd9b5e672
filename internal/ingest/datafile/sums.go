package datafile

import (
	"context"
	"errors"
	"math"
	"slices"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// errSumsUnknown stops a survey at the first row that is named like a sum, so
// that only a file with such a row pays for the pass that adds up its columns.
var errSumsUnknown = errors.New("the sums are not yet known")

func isSumLabel(label name) bool {
	return len(label) > 0 && !slices.ContainsFunc(label, func(word string) bool { return !sumWords[word] })
}

// isSum judges a row whose only label is like "Total", which may also be a company.
func (r *rowReader) isSum(row *table.Row) (bool, error) {
	switch {
	case r.head[0].Line == row.Line:
		return false, nil
	case len(r.labelsOf(&r.head[0])) > 1:
		return true, nil
	case r.sumLines == nil:
		return false, errSumsUnknown
	}
	return r.sumLines[row.Line], nil
}

// columnSums adds up the period columns under both decimal marks, as the mark is not yet settled.
type columnSums []struct{ point, comma float64 }

func (s columnSums) add(r *rowReader, row *table.Row) {
	for i, c := range r.periods {
		if number, ok := r.numberIn(row, c); ok {
			s[i].point, s[i].comma = s[i].point+number.Point, s[i].comma+number.Comma
		}
	}
}

// match allows for rounding.
func (s columnSums) match(r *rowReader, row *table.Row) bool {
	const tolerance = 0.005
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(a)+1e-9 }
	for i, c := range r.periods {
		if number, ok := r.numberIn(row, c); ok && !near(number.Point, s[i].point) && !near(number.Comma, s[i].comma) {
			return false
		}
	}
	return true
}

func (r *rowReader) numberIn(row *table.Row, c *column) (cell.Number, bool) {
	text := row.Cell(c.index)
	number, ok := cell.ParseNumber(text)
	return number, ok && !r.missing.hasText(text)
}

// findSums notes the rows that add up all rows above them, or those since the last sum or title.
func findSums(ctx context.Context, l *layout) error {
	l.sumLines = map[int]bool{}
	r := newRowReader(l)
	all, section := make(columnSums, len(r.periods)), make(columnSums, len(r.periods))
	titles := 0
	return r.each(ctx, func(row *table.Row) error {
		if titles != r.sections.titles.count {
			titles = r.sections.titles.count
			clear(section)
		}
		if labels := r.labelsOf(row); len(labels) == 1 && isSumLabel(nameOf(labels[0])) && (section.match(r, row) || all.match(r, row)) {
			l.sumLines[row.Line] = true
			clear(section)
			return nil
		}
		all.add(r, row)
		section.add(r, row)
		return nil
	})
}
