package sqlsource

import (
	"context"
	"database/sql"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// size estimates the rows of a metric. With an index on the time, it reads next to none.
func (t *mappedTable) size(ctx context.Context, db runner, metric string) (dao.TableSize, error) {
	if !t.mayHave(metric) {
		return dao.TableSize{}, nil
	}
	rows, err := t.estimateRows(ctx, db, metric)
	if err != nil {
		return dao.TableSize{}, err
	}
	// A few rows at each end are passed over, as a stray date there would spoil the division into batches.
	const mostSkipped = 1000
	for _, skipped := range slices.Compact([]int64{min(rows/mostSkipped, mostSkipped), 0}) {
		first, firstErr := t.timeAt(ctx, db, metric, "ASC", skipped)
		last, lastErr := t.timeAt(ctx, db, metric, "DESC", skipped)
		if err := errors.Join(firstErr, lastErr); err != nil {
			return dao.TableSize{}, err
		}
		if first.present && last.present && first.time <= last.time {
			return dao.TableSize{Rows: rows, Extent: kpi.Range{From: first.time, To: last.time + 1}, Scan: t.engine != database.SQLite}, nil
		}
	}
	return dao.TableSize{}, nil
}

func (t *mappedTable) timeAt(ctx context.Context, db runner, metric, direction string, offset int64) (timeCell, error) {
	cell := timeCell{column: &t.time.timeColumn}
	text := "SELECT " + t.time.read + t.rowsOf(metric) + " ORDER BY " + t.time.compare + " " + direction +
		" LIMIT 1 OFFSET " + strconv.FormatInt(offset, 10)
	err := db.Query(ctx, t.bind("extent", text, metric, database.AllTime()), scanInto(shape{1, []string{"time"}}, []any{&cell}, func() error { return nil }))
	return cell, err
}

// estimateRows asks the planner. It counts on SQLite, whose planner does not say, and
// where the user may not see the plan of a view.
func (t *mappedTable) estimateRows(ctx context.Context, db runner, metric string) (int64, error) {
	if t.engine != database.SQLite {
		rows, err := t.plannedRows(ctx, db, t.bind("plan", "EXPLAIN SELECT 1"+t.allRowsOf(metric), metric, database.AllTime()))
		if err == nil || errors.Is(err, dao.ErrUnavailable) || ctx.Err() != nil {
			return rows, err
		}
	}
	var rows int64
	err := db.Query(ctx, t.bind("count", "SELECT COUNT(*)"+t.allRowsOf(metric), metric, database.AllTime()), func(row *sql.Rows) error {
		return row.Scan(&rows)
	})
	return rows, err
}

// plannedRows runs an EXPLAIN.
func (t *mappedTable) plannedRows(ctx context.Context, db runner, explain database.Statement) (rows int64, err error) {
	err = db.Query(ctx, explain, func(row *sql.Rows) error {
		planned, err := rowsOfPlanLine(row)
		if t.engine == database.MySQL || rows == 0 { // PostgreSQL's first line is about the whole
			rows = max(rows, planned)
		}
		return err
	})
	return rows, err
}

var rowsInPlan = regexp.MustCompile(`\brows=(\d{1,18})\b`)

// rowsOfPlanLine reads a line of a plan, which is a table of columns or else text. It gives 0 if the line does not say.
func rowsOfPlanLine(row *sql.Rows) (int64, error) {
	columns, columnsErr := row.Columns()
	cells, err := database.ScanTexts(row)
	if err := errors.Join(columnsErr, err); err != nil {
		return 0, err
	}
	line := strings.Join(cells, " ")
	if i := slices.Index(columns, "rows"); i >= 0 {
		line = "rows=" + cells[i]
	}
	match := rowsInPlan.FindStringSubmatch(line)
	if match == nil {
		return 0, nil
	}
	return strconv.ParseInt(match[1], 10, 64)
}
