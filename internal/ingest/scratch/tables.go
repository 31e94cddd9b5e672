package scratch

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// table is the fed tables that share metrics, as one.
type table struct {
	feed.Table
	parts   []*fedTable                  // if its rows are in the file
	columns atomic.Pointer[columns.Rows] // if they are not, until they are released
}

// key is the first metric, which no other table has.
func (t *table) key() string { return t.Metrics[0] }

// table returns nil for an unknown key.
func (d *Database) table(key string) *table {
	for _, t := range d.tables {
		if t.key() == key {
			return t
		}
	}
	return nil
}

// releaseColumns lets their memory go once no user of Tables has them any longer.
func (d *Database) releaseColumns() {
	for _, t := range d.tables {
		t.columns.Store(nil)
	}
}

var errReleased = fmt.Errorf("%w: the files have changed; ask again", dao.ErrUnavailable)

// Tables implements [dao.TableSource].
func (d *Database) Tables(ctx context.Context) ([]dao.Table, error) {
	var tables []dao.Table
	for _, t := range d.tables {
		described := t.Described(t.key())
		described.Columns = t.columns.Load()
		tables = append(tables, described)
	}
	return tables, ctx.Err()
}

// TableSize implements [dao.TableSource]. It is exact.
func (d *Database) TableSize(ctx context.Context, key string) (dao.TableSize, error) {
	t := d.table(key)
	if t == nil {
		return dao.TableSize{}, ctx.Err()
	}
	if rows := t.columns.Load(); rows != nil {
		return dao.TableSize{Rows: int64(rows.Len()), Extent: rows.Extent()}, ctx.Err()
	}
	if t.parts == nil {
		return dao.TableSize{}, errReleased
	}
	var size dao.TableSize
	for _, part := range t.parts {
		size.Rows += part.filed.rows
		for _, b := range part.filed.blocks {
			size.Extent = size.Extent.Hull(b.extent)
		}
	}
	return size, ctx.Err()
}

// Rows implements [dao.TableSource]. Rows of one time come in the order of the feed.
// A call that has begun outlives Close.
func (d *Database) Rows(ctx context.Context, key string, within kpi.Range, emit func(*dao.Row) error) error {
	t := d.table(key)
	if t == nil {
		return ctx.Err()
	}
	if rows := t.columns.Load(); rows != nil {
		row := blankRow(t.Table)
		return eachRow(rows.Within(within), placesOf(t.Table, t.Table), row, func() error { return emit(&row.Row) })
	}
	if t.parts == nil {
		return errReleased
	}
	return readFile(ctx, d.rowsPath(), t, within, emit)
}

// blankRow has no group and no value, which is what stays of those that a part lacks.
func blankRow(t feed.Table) *feed.Row {
	return &feed.Row{Row: dao.Row{Labels: make([][]byte, len(t.Dimensions)), Values: slices.Repeat([]float64{math.NaN()}, len(t.Metrics))}}
}

// places says where each dimension and metric of a fed table is in a pooled one.
type places struct{ dimensions, metrics []int }

func placesOf(part, pooled feed.Table) places {
	return places{dimensions: placesIn(pooled.Dimensions, part.Dimensions), metrics: placesIn(pooled.Metrics, part.Metrics)}
}

// placesIn returns the index in all of each of the names.
func placesIn(all, names []string) []int {
	indexes := make([]int, len(names))
	for i, name := range names {
		indexes[i] = slices.Index(all, name)
	}
	return indexes
}
