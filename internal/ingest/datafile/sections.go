package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// sections follows the text between rows of data. It is judged only when data
// resumes, because below the last row any text is a harmless footer.
type sections struct {
	started bool  // there has been a row of data
	header  error // for a different header since the latest such row
	pending tally // other text since then
	titles  tally // text that data followed
}

// resume is called for each row of data.
func (s *sections) resume() error {
	if s.started = true; s.pending.count > 0 {
		s.titles.count += s.pending.count
		s.titles.examples = append(s.titles.examples, s.pending.examples[:min(len(s.pending.examples), shownRows-len(s.titles.examples))]...)
		s.pending = tally{}
	}
	return s.header
}

// rowKey is the same for rows that differ only in letter case, spaces, a comment sign or empty cells at the end.
func rowKey(row *table.Row) string {
	keys := make([]string, len(row.Cells))
	for i, text := range row.Cells {
		keys[i] = strings.ToLower(cell.Key(text))
	}
	return strings.TrimRight(strings.TrimLeft(strings.Join(keys, "\x00"), "#/ "), "\x00")
}

// skip passes over a row that is no data, and notes what it means for the rows below.
func (r *rowReader) skip(row *table.Row) {
	r.skipped.add(r.noun, row)
	switch s := &r.sections; {
	case r.repeatsHeader(row):
		s.header = nil // what looked like a header was a title above this one
	case !s.started || r.declared || r.preamble[rowKey(row)]:
	case r.isHeader(row):
		s.pending.add(r.noun, row)
		if s.header == nil {
			s.header = fmt.Errorf("%s: %q is a different header, so the rows below it would be read under the wrong columns; "+
				"give each table its own file, or remove the line if it is a note", r.noun.at(row.Line), excerpt(row))
		}
	case isTitle(row):
		s.pending.add(r.noun, row)
	}
}

func isTitle(row *table.Row) bool {
	return !isComment(row.Cells[0]) && !slices.ContainsFunc(row.Cells, isNumber) &&
		strings.ContainsFunc(strings.Join(row.Cells, ""), unicode.IsLetter) &&
		!slices.ContainsFunc(row.Cells[1:], func(text string) bool { return text != "" && cell.IsMissing(text) })
}

// isHeader reports whether a skipped row names the time beside other columns, or has words over all the numbers.
func (r *rowReader) isHeader(row *table.Row) bool {
	first := strings.TrimLeft(row.Cells[0], "#/ ")
	if len(r.time) == 0 && r.headsPeriods(row, nameOf(first)) {
		return true
	}
	if !slices.ContainsFunc(row.Cells[1:], isFilled) || strings.HasSuffix(first, ":") || slices.ContainsFunc(row.Cells, isNumber) {
		return false
	}
	isTimeHeader := func(text string) bool {
		return nameOf(text).isTime() || text != "" && slices.ContainsFunc(r.time, func(c *column) bool { return strings.EqualFold(text, c.header) })
	}
	if isTimeHeader(first) || slices.ContainsFunc(row.Cells[1:], isTimeHeader) {
		return true
	}
	numeric := filter(r.columns, func(c *column) bool { return c.role != roleTime && isNumber(r.head[0].Cell(c.index)) })
	return len(numeric) > 0 && !isComment(row.Cells[0]) && !nameOf(first).startsWith(footerWords) &&
		!slices.ContainsFunc(numeric, func(c *column) bool {
			return kindOf(row.Cell(c.index)) != textCell && (c.index < len(row.Cells) || first == "" || c == numeric[0])
		})
}

// headsPeriods reports whether a row has dates where values belong, and a header's words before them.
func (r *rowReader) headsPeriods(row *table.Row, label name) bool {
	period := r.periods[0]
	isLikeHeader := label.is(entityWords) || label.is(groupWords) || label.is(metricWords) ||
		!slices.ContainsFunc(r.columns[:period.index], func(c *column) bool { return !strings.EqualFold(row.Cell(c.index), c.header) })
	if !isLikeHeader || period.index == 0 || len(row.Cells) <= period.index {
		return false
	}
	cells := row.Cells[period.index:]
	_, dates := datedForm(cells)
	return dates > 0 && dates*2 >= len(cells)
}
