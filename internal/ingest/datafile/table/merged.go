package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
)

// mergedRows are the cells that a sheet merges down a column: the last line of
// each, by its first cell.
type mergedRows map[place]int

type place struct{ line, column int }

var mergeElement = regexp.MustCompile(`mergeCell\s+ref="([A-Z]+)(\d+):[A-Z]+(\d+)"`)

// findMergedRows searches the raw XML, as the list follows the rows that need
// it and parsing them all for it would double the time.
func findMergedRows(content io.Reader) (mergedRows, error) {
	const most = 1 << 18
	merged, elements := mergedRows{}, bufio.NewReader(content)
	for len(merged) < most {
		element, err := elements.ReadSlice('>')
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
		if !bytes.Contains(element, []byte("mergeCell")) {
			continue
		}
		if match := mergeElement.FindSubmatch(element); match != nil {
			top, topErr := strconv.Atoi(string(match[2]))
			bottom, bottomErr := strconv.Atoi(string(match[3]))
			if topErr == nil && bottomErr == nil && bottom > top {
				merged[place{line: top, column: columnOf(string(match[1]))}] = bottom
			}
		}
	}
	return merged, nil
}

// carried is a merged cell that reaches into later rows.
type carried struct {
	text     string
	cellType Type
	lastLine int
}

// carry remembers the open cell if it is merged downwards. A measurement would
// count once for each row, so of the numbers only a year in the first columns is carried.
func (s *sheetScan) carry(text string, cellType Type) {
	const labelColumns = 3
	last, isMerged := s.merged[place{line: s.row.Line, column: s.column}]
	if isMerged && (cellType == Untyped || cellType == Number && s.column <= labelColumns && len(text) == 4 && text >= "1800" && text < "2200") {
		s.carried[s.column] = carried{text: text, cellType: cellType, lastLine: last}
	}
}

// fillMerged repeats merged cells in the rows that they span, unless they end the row.
func (s *sheetScan) fillMerged() {
	for column, merged := range s.carried {
		switch {
		case merged.lastLine < s.row.Line:
			delete(s.carried, column)
		case column < len(s.row.Cells):
			s.row.Cells[column-1], s.row.Types[column-1] = merged.text, merged.cellType
		}
	}
}
