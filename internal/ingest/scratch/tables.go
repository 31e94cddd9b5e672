package scratch

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// table is the fed tables that share metrics, as one.
type table struct {
	feed.Table
	parts []*fedTable
}

// key is the first metric, which no other table has.
func (t *table) key() string { return t.Metrics[0] }

// table returns one without rows for an unknown key.
func (d *Database) table(key string) *table {
	for _, t := range d.tables {
		if t.key() == key {
			return t
		}
	}
	return &table{}
}

// Tables implements [dao.TableSource].
func (d *Database) Tables(ctx context.Context) ([]dao.Table, error) {
	var tables []dao.Table
	for _, t := range d.tables {
		tables = append(tables, t.Described(t.key()))
	}
	return tables, ctx.Err()
}

// TableSize implements [dao.TableSource]. It is exact.
func (d *Database) TableSize(ctx context.Context, key string) (dao.TableSize, error) {
	var size dao.TableSize
	for _, part := range d.table(key).parts {
		size.Rows += part.rows
		for _, b := range part.blocks {
			size.Extent = size.Extent.Hull(b.extent)
		}
	}
	return size, ctx.Err()
}

// Rows implements [dao.TableSource]. Rows of one time come in the order of the feed.
// Each call opens the file for itself, so one that has begun outlives Close.
func (d *Database) Rows(ctx context.Context, key string, within kpi.Range, emit func(*dao.Row) error) error {
	file, err := os.Open(d.rowsPath())
	if err != nil {
		return fmt.Errorf("reading the temporary file of rows: %w", err)
	}
	reader := rowReader{file: file, table: d.table(key), within: within, emit: emit}
	err = reader.readTable(ctx)
	if closeErr := file.Close(); closeErr != nil {
		return errors.Join(err, closeErr)
	}
	return err
}

// rowReader emits the rows of a table that are within a range.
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
	at := places{dimensions: placesIn(r.table.Dimensions, part.Dimensions), metrics: placesIn(r.table.Metrics, part.Metrics)}
	// What the part lacks stays blank.
	row := &dao.Row{Labels: make([][]byte, len(r.table.Dimensions)), Values: slices.Repeat([]float64{math.NaN()}, len(r.table.Metrics))}
	for _, b := range part.blocks {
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
			rest = part.codec.readRow(rest, at, row)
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

// placesIn returns the index in all of each of the names.
func placesIn(all, names []string) []int {
	indexes := make([]int, len(names))
	for i, name := range names {
		indexes[i] = slices.Index(all, name)
	}
	return indexes
}
