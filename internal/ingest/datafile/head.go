package datafile

import (
	"errors"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/table"
)

// headRows is how many rows of data are looked at to find the header and the time.
const headRows = 1000

var (
	errEmpty    = errors.New("it is empty")
	errHeadRead = errors.New("enough rows were read")
)

// readHead gives the first rows, with Eurostat's layout made plain.
func (l *layout) readHead() ([]table.Row, error) {
	const mostTitles = 10
	rows, err := copyHead(l.table)
	if l.declared {
		return rows, err
	}
	for i := range min(len(rows), mostTitles) {
		l.table, l.knownKeys = table.Eurostat(l.table, &rows[i])
		if l.knownKeys > 0 {
			l.headerLine = rows[i].Line
			return copyHead(l.table)
		}
	}
	return rows, err
}

// copyHead copies the first rows, within a fixed amount of memory. It reads on
// until it has some with numbers, however late they start.
func copyHead(t table.Table) ([]table.Row, error) {
	const enoughBytes, bytesPerCell = 4 << 20, 24
	var rows []table.Row
	allAreData := t.Format().Fields != nil
	withNumbers, size, otherSize := 0, 0, 0
	err := t.Scan(func(row *table.Row) error {
		budget := &otherSize
		if allAreData || slices.ContainsFunc(row.Cells, isNumber) {
			withNumbers, budget = withNumbers+1, &size
		} else if otherSize > enoughBytes {
			return nil
		}
		kept := *row
		kept.Cells, kept.Types = slices.Clone(row.Cells), slices.Clone(row.Types)
		for i, text := range row.Cells {
			kept.Cells[i] = strings.Clone(text)
			*budget += len(text) + bytesPerCell
		}
		rows = append(rows, kept)
		if withNumbers == headRows || size > enoughBytes {
			return errHeadRead
		}
		return nil
	})
	switch {
	case err != nil && !errors.Is(err, errHeadRead):
		return nil, err
	case len(rows) == 0:
		return nil, errEmpty
	}
	return rows, nil
}
