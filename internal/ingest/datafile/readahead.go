package datafile

import (
	"context"
	"errors"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

var errStopped = errors.New("no more rows are wanted")

// timedRow is a row of data with the time that its cells give.
type timedRow struct {
	table.Row
	moment cell.Moment
	isNew  bool // moment is not that of the row before
}

// batch is rows on their way from one goroutine to another. It is used again and again.
type batch struct {
	rows  []timedRow
	cells []string
	types []table.Type
	bytes int
}

func (b *batch) add(row *table.Row, moment *cell.Moment, isNew bool) {
	cells, types := len(b.cells), len(b.types)
	b.cells = append(b.cells, row.Cells...)
	b.types = append(b.types, row.Types...)
	b.rows = append(b.rows, timedRow{
		Row:    table.Row{Line: row.Line, Cells: b.cells[cells:], Types: b.types[types:]},
		moment: *moment,
		isNew:  isNew,
	})
	for _, text := range row.Cells {
		b.bytes += len(text)
	}
}

func (b *batch) isFull() bool {
	const mostCells, mostBytes = 4096, 256 << 10
	return len(b.cells) >= mostCells || b.bytes >= mostBytes
}

func (b *batch) reset() { *b = batch{rows: b.rows[:0], cells: b.cells[:0], types: b.types[:0]} }

// eachBatch is like each, but reads the file and its times on a second core.
// visit runs on the caller's goroutine, and must not touch r or the date order.
func (r *rowReader) eachBatch(ctx context.Context, visit func([]timedRow) error) error {
	const batches = 8
	full, empty := make(chan *batch, batches), make(chan *batch, batches)
	for range batches {
		empty <- &batch{}
	}
	stop := make(chan struct{})
	var readErr error
	go func() {
		defer close(full)
		readErr = r.fillBatches(ctx, empty, full, stop)
	}()
	defer func() {
		close(stop)
		for range full { // wait for the reader to end
		}
	}()
	for b := range full {
		if err := visit(b.rows); err != nil {
			return err
		}
		b.reset()
		empty <- b
	}
	return readErr
}

// fillBatches sends the rows before an error too, so that the first fault in the file is the one reported.
func (r *rowReader) fillBatches(ctx context.Context, empty <-chan *batch, full chan<- *batch, stop <-chan struct{}) error {
	b := <-empty
	err := r.each(ctx, func(row *table.Row) error {
		if b.isFull() {
			select {
			case next := <-empty:
				full <- b
				b = next
			case <-stop:
				return errStopped
			}
		}
		b.add(row, &r.moment, r.isNew)
		return nil
	})
	full <- b
	return err
}
