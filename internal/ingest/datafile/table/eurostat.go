package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// eurostatHeader matches the first cell of Eurostat's bulk layout, such as `freq,unit,geo\TIME_PERIOD`.
var eurostatHeader = regexp.MustCompile(`^(?:\w+(?:,\w+)+\\\w+|\w+\\(?:TIME_PERIOD|time))$`)

// eurostat gives each dimension of the first column a column of its own, and takes the flags off the values.
type eurostat struct {
	Table
	headerLine, dimensions int
}

// Eurostat returns t as a plain table if header is that of Eurostat's bulk
// layout, with the number of its dimensions. For any other header it returns t and 0.
func Eurostat(t Table, header *Row) (plain Table, dimensions int) {
	if len(header.Cells) < 2 || !eurostatHeader.MatchString(header.Cells[0]) {
		return t, 0
	}
	dimensions = strings.Count(header.Cells[0], ",") + 1
	return eurostat{Table: t, headerLine: header.Line, dimensions: dimensions}, dimensions
}

func (e eurostat) Scan(visit func(*Row) error) error {
	var plain Row
	return e.Table.Scan(func(row *Row) error {
		codes := row.Cells[0]
		if row.Line < e.headerLine || !slices.ContainsFunc(row.Cells[1:], isValue) && row.Line > e.headerLine {
			return visit(row) // a title or a note
		}
		if count := strings.Count(codes, ",") + 1; count != e.dimensions {
			return fmt.Errorf("line %d starts with %d of the %d codes that the header names; give one for each, with commas between them",
				row.Line, count, e.dimensions)
		}
		isHeader := strings.Contains(codes, `\`)
		codes, _, _ = strings.Cut(codes, `\`)
		plain = Row{Line: row.Line, Cells: plain.Cells[:0], Types: plain.Types[:0], BadQuotes: row.BadQuotes, Unended: row.Unended}
		for code := range strings.SplitSeq(codes, ",") {
			plain.add(code, Untyped)
		}
		for _, text := range row.Cells[1:] {
			if isHeader {
				plain.add(text, Untyped)
			} else {
				plain.add(withoutFlags(text))
			}
		}
		return visit(&plain)
	})
}

func isValue(text string) bool { return strings.ContainsAny(text, ":0123456789") }

// withoutFlags gives 1.5 for "1.5 p", and ":" for ": c" and ": @C". Other text stays whole, to be refused.
func withoutFlags(text string) (string, Type) {
	value := strings.TrimRightFunc(text, func(r rune) bool {
		return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || strings.ContainsRune(" @|", r)
	})
	if value == ":" {
		return value, Untyped
	}
	if _, err := strconv.ParseFloat(value, 64); err != nil {
		return text, Untyped
	}
	return value, Number
}
