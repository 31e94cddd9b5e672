package views

import (
	"iter"

	"github.com/xuri/excelize/v2"

	"kpiserver/model"
)

// mostHeldCells keeps the copy of a table to a few megabytes.
const mostHeldCells = 1 << 15

// countedRows returns a table's rows with their number, which a workbook states
// before them, and refuses more than a sheet holds. Buckets are counted without
// reading, and a small table of measurements is held. A large one is read a
// second time, as it might not fit in memory.
func countedRows(m *model.Model) (rows iter.Seq2[*model.Row, error], count int, err error) {
	if m.Rolled != nil && bucketRows(m) < excelize.TotalRows {
		return m.Table.Rows, bucketRows(m), nil
	}
	var held []model.Row
	cells := 0
	for row, err := range m.Table.Rows {
		if err != nil {
			return nil, 0, err
		}
		count++
		if count >= excelize.TotalRows {
			return nil, 0, tooManyRows()
		}
		cells += len(row.Cells) + len(row.Labels)
		if cells <= mostHeldCells {
			held = append(held, row.Clone())
		}
	}
	if len(held) < count {
		return m.Table.Rows, count, nil
	}
	return func(yield func(*model.Row, error) bool) {
		for i := range held {
			if !yield(&held[i], nil) {
				return
			}
		}
	}, count, nil
}
