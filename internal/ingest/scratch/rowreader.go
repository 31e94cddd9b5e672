package scratch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// readFile emits the rows of a table that are within a range.
func readFile(ctx context.Context, path string, t *table, within kpi.Range, emit func(*dao.Row) error) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("reading the temporary file of rows: %w", err)
	}
	reader := rowReader{file: file, table: t, within: within, emit: emit}
	err = reader.readTable(ctx)
	if closeErr := file.Close(); closeErr != nil {
		return errors.Join(err, closeErr)
	}
	return err
}

type rowReader struct {
	file   *os.File
	table  *table
	within kpi.Range
	emit   func(*dao.Row) error
	buffer []byte
}

func (r *rowReader) readTable(ctx context.Context) error {
	for _, part := range r.table.parts {
		if err := r.readPart(ctx, part); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (r *rowReader) readPart(ctx context.Context, part *fedTable) error {
	at, row := placesOf(part.Table, r.table.Table), &blankRow(r.table.Table).Row
	for _, b := range part.filed.blocks {
		if b.extent.Intersect(r.within).Empty() {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		r.buffer = slices.Grow(r.buffer[:0], b.length)[:b.length]
		if _, err := r.file.ReadAt(r.buffer, b.offset); err != nil {
			return fmt.Errorf("reading the temporary file of rows: %w", err)
		}
		for rest := r.buffer; len(rest) > 0; {
			rest = part.filed.codec.readRow(rest, at, row)
			if !r.within.Contains(row.Time) {
				continue
			}
			if err := r.emit(row); err != nil {
				return err
			}
		}
	}
	return nil
}
