package datafile

import (
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// commentRule says which rows of a table are comments. Data may start with a
// hash too, as order numbers, channels and colours do.
type commentRule uint8

const (
	hashComments   commentRule = iota // any row that starts with "#" or "//" and can't be read
	spacedComments                    // only rows that start with "# "
	noComments
)

// isComment reports whether a row's first cell may start a comment.
func isComment(text string) bool {
	return strings.HasPrefix(text, "#") && !cell.IsMissing(text) || strings.HasPrefix(text, "//")
}

// disables reports whether a row is a comment even if it can be read as data.
func (c commentRule) disables(row *table.Row) bool {
	return strings.HasPrefix(row.Cells[0], "# ") && c != noComments && !strings.HasPrefix(row.Cells[0], "# of ")
}

// excuses reports whether a row that can't be read is a comment.
func (c commentRule) excuses(row *table.Row) bool {
	return c.disables(row) || c == hashComments && isComment(row.Cells[0])
}

// commentRuleOf looks for rows that start with a hash and have a date further on.
func commentRuleOf(rows []table.Row) commentRule {
	isDate := func(text string) bool { return hasForm(text, cell.Written) }
	var tight, spaced, plain, plainNumbers int
	for i := range rows {
		cells := rows[i].Cells
		switch {
		case !isComment(cells[0]):
			plain++
			if slices.ContainsFunc(cells, isNumber) || slices.ContainsFunc(cells, isDate) {
				plainNumbers++
			}
		case plain == 0 || !slices.ContainsFunc(cells[1:], isDate):
		case strings.HasPrefix(cells[0], "# "):
			spaced++
		default:
			tight++
		}
	}
	switch {
	case spaced > 0 && tight+plainNumbers == 0:
		return noComments
	case tight > plainNumbers:
		return spacedComments
	}
	return hashComments
}
