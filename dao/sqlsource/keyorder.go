package sqlsource

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// accessPath is a way to some of a table's rows.
type accessPath struct {
	hint      string // follows the table's name
	condition string // starts with AND, unless it is empty
}

// accessPaths returns disjoint ones that together lead to all rows of a range.
//
// MariaDB and MySQL keep rows in the order of the primary key, and reading through
// another index takes them twice as long. Where keys grow with time, the rows of a
// range lie mostly between two keys. The index then has to find only the others.
func (t *mappedTable) accessPaths(ctx context.Context, db runner, metric string, span kpi.Range) ([]accessPath, error) {
	plain := []accessPath{{}}
	if t.engine != database.MySQL || t.isQuery() {
		return plain, nil
	}
	paths, err := t.keyOrderPaths(ctx, db, metric, span)
	if errors.Is(err, dao.ErrUnavailable) || ctx.Err() != nil {
		return nil, errors.Join(err, ctx.Err())
	}
	if paths == nil { // also after another error: the user may not see plans, say
		return plain, nil
	}
	return paths, nil
}

// keyOrderPaths gives nil where they would not pay.
func (t *mappedTable) keyOrderPaths(ctx context.Context, db runner, metric string, span kpi.Range) ([]accessPath, error) {
	const fewestRows, mostRowsPerWanted = 20_000, 2
	wanted, err := t.plannedRows(ctx, db, t.bind("plan", "EXPLAIN SELECT 1"+t.rowsOf(metric), metric, span))
	if err != nil || wanted < fewestRows {
		return nil, err
	}
	key, timeIndex, err := t.keyAndTimeIndex(ctx, db)
	if err != nil || key == "" || timeIndex == "" {
		return nil, err
	}
	first, firstErr := t.keyAtEnd(ctx, db, key, "ASC", span)
	last, lastErr := t.keyAtEnd(ctx, db, key, "DESC", span)
	if err := errors.Join(firstErr, lastErr); err != nil {
		return nil, err
	}
	between := key + " BETWEEN " + strconv.FormatInt(min(first, last), 10) + " AND " + strconv.FormatInt(max(first, last), 10)
	inOrder := accessPath{hint: " FORCE INDEX (PRIMARY)", condition: " AND " + between}
	passed, err := t.plannedRows(ctx, db, t.statement("plan", "EXPLAIN SELECT 1 FROM "+t.from+inOrder.hint+" WHERE "+between))
	if err != nil || passed > wanted*mostRowsPerWanted {
		return nil, err
	}
	return []accessPath{inOrder, {hint: " FORCE INDEX (" + timeIndex + ")", condition: " AND NOT (" + between + ")"}}, nil
}

// keyAndTimeIndex returns the primary key's first column if that holds whole numbers, and an index
// that starts with the time. Both are quoted, or empty. They are not kept, as indexes may be dropped.
func (t *mappedTable) keyAndTimeIndex(ctx context.Context, db runner) (key, timeIndex string, err error) {
	err = db.Query(ctx, t.statement("indexes", "SHOW INDEX FROM "+t.from), func(row *sql.Rows) error {
		headings, headingsErr := row.Columns()
		cells, err := database.ScanTexts(row)
		if err := errors.Join(headingsErr, err); err != nil {
			return err
		}
		cell := func(heading string) string {
			if i := slices.Index(headings, heading); i >= 0 {
				return cells[i]
			}
			return ""
		}
		first, isColumn := t.indexedColumn(cell("Column_name"))
		switch {
		case !isColumn, cell("Seq_in_index") != "1", cell("Index_type") != "BTREE", cell("Ignored") == "YES", cell("Visible") == "NO":
		case cell("Key_name") != "PRIMARY" && first.sql == t.time.compare:
			timeIndex = t.engine.Quote(cell("Key_name"))
		case cell("Key_name") == "PRIMARY" && first.sql != t.time.compare && strings.HasSuffix(first.typeName, "INT"):
			key = first.sql
		}
		return nil
	})
	return key, timeIndex, err
}

// indexedColumn gives false for an index on an expression.
func (t *mappedTable) indexedColumn(name string) (column, bool) {
	found, err := t.column("", name)
	return found, err == nil
}

// keyAtEnd returns that of the first or the last row of a range, or 0 if there is none.
func (t *mappedTable) keyAtEnd(ctx context.Context, db runner, key, direction string, span kpi.Range) (found int64, err error) {
	text := "SELECT " + key + " FROM " + t.from + " WHERE " + t.time.compare + " BETWEEN :from AND :to ORDER BY " +
		t.time.compare + " " + direction + " LIMIT 1"
	err = db.Query(ctx, t.query("key", text).Bind(t.time.bounds(span)...), func(row *sql.Rows) error { return row.Scan(&found) })
	return found, err
}
