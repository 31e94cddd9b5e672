package scratch

import (
	"context"

	"kpiserver/internal/ingest/feed"
)

// fedTable is the rows that a feed gave to one table.
type fedTable struct {
	feed.Table
	collector *collector // nil once the rows are in the file
	filed     filedRows
}

// keeper keeps the rows of all fed tables as columns while those fit a budget.
// From then on it keeps them all in a file.
type keeper struct {
	budget int64
	fed    []*fedTable // in the order in which they began
	rows   int
	full   bool
	writer rowWriter
}

func (k *keeper) begin(table feed.Table) *fedTable {
	fed := &fedTable{Table: table, filed: filedRows{codec: newCodec(len(table.Dimensions))}}
	if !k.full {
		fed.collector = newCollector(table)
	}
	k.fed = append(k.fed, fed)
	return fed
}

func (k *keeper) add(ctx context.Context, table *fedTable, row *feed.Row) error {
	const rowsBetweenChecks = 1 << 14
	if k.full {
		return k.writer.add(ctx, table, &row.Row)
	}
	if err := table.collector.add(row); err != nil {
		return feed.Refusal(table.Metrics[0], string(row.Entity), row.Time, err)
	}
	k.rows++
	if k.rows%rowsBetweenChecks != 0 {
		return nil
	}
	return k.keepToBudget(ctx)
}

func (k *keeper) keepToBudget(ctx context.Context) error {
	if k.full || k.bytes() <= k.budget {
		return ctx.Err()
	}
	k.full = true
	for _, table := range k.fed {
		row := blankRow(table.Table)
		err := table.takeRows(table.Table, row, func() error { return k.writer.add(ctx, table, &row.Row) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (k *keeper) bytes() (total int64) {
	for _, table := range k.fed {
		total += table.collector.Bytes()
	}
	return total
}

// takeRows puts each collected row into a row of a table with the same columns or
// more, and calls use. The rows are then gone.
func (t *fedTable) takeRows(into feed.Table, row *feed.Row, use func() error) error {
	rows := t.collector.finish()
	t.collector = nil
	return eachRow(*rows, placesOf(t.Table, into), row, use)
}

// finish leaves each table with its columns, or with all its rows in the file.
func (k *keeper) finish(ctx context.Context, tables []*table) error {
	if err := k.keepToBudget(ctx); err != nil {
		return err
	}
	if k.full {
		return k.writer.flush(ctx, nil)
	}
	for _, t := range tables {
		pooled, err := t.pool()
		if err != nil {
			return err
		}
		t.columns.Store(pooled.finish())
		t.parts = nil
	}
	return nil
}

// pool returns a collector with the rows of all parts.
func (t *table) pool() (*collector, error) {
	if len(t.parts) == 1 {
		return t.parts[0].collector, nil
	}
	pooled := newCollector(t.Table)
	for _, part := range t.parts {
		pooled.ForgetNumbers()
		row := blankRow(t.Table)
		if err := part.takeRows(t.Table, row, func() error { return pooled.add(row) }); err != nil {
			return nil, err
		}
	}
	return pooled, nil
}
