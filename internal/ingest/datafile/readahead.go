package datafile

import (
	"context"
	"errors"
	"slices"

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
	rows    []timedRow
	numbers [][]uint32 // by numberer, and then by row

	cells []string
	types []table.Type
	bytes int
}

func (b *batch) add(row *table.Row, moment *cell.Moment, isNew bool) {
	cells, types := len(b.cells), len(b.types)
	b.cells = append(b.cells, row.Cells...)
	if len(row.Types) > 0 {
		b.types = append(b.types, row.Types...)
	}
	b.rows = slices.Grow(b.rows, 1)[:len(b.rows)+1]
	added := &b.rows[len(b.rows)-1]
	added.Line, added.Cells, added.Types = row.Line, b.cells[cells:], b.types[types:]
	added.moment, added.isNew = *moment, isNew
	for _, text := range row.Cells {
		b.bytes += len(text)
	}
}

func (b *batch) isFull() bool {
	const mostCells, mostBytes = 8192, 256 << 10
	return len(b.cells) >= mostCells || b.bytes >= mostBytes
}

func (b *batch) reset() { b.rows, b.cells, b.types, b.bytes = b.rows[:0], b.cells[:0], b.types[:0], 0 }

func (b *batch) number(numberers []*numberer) {
	b.numbers = lengthened(b.numbers, len(numberers))
	for i, n := range numberers {
		b.numbers[i] = n.appendNumbers(b.numbers[i][:0], b.rows)
	}
}

// eachBatch is like each, but reads the file and numbers its cells on goroutines of their own.
// visit runs on the caller's, and must not touch r, the date order or the numberers.
func (r *rowReader) eachBatch(ctx context.Context, numberers []*numberer, visit func(*batch) error) error {
	const batches = 8
	empty, read, numbered := make(chan *batch, batches), make(chan *batch, batches), make(chan *batch, batches)
	for range batches {
		empty <- &batch{}
	}
	stop := make(chan struct{})
	var readErr error
	go func() {
		defer close(read)
		readErr = r.fillBatches(ctx, empty, read, stop)
	}()
	go func() {
		defer close(numbered)
		for b := range read {
			b.number(numberers)
			numbered <- b
		}
	}()
	defer func() {
		close(stop)
		for range numbered { // wait for both to end
		}
	}()
	for b := range numbered {
		if err := visit(b); err != nil {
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
