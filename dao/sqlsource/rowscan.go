package sqlsource

import (
	"bytes"
	"context"
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// selectList is the columns of a statement, with what scans each.
type selectList struct {
	columns []string
	targets []any
}

func (l *selectList) add(sql string, target any) {
	l.columns = append(l.columns, sql)
	l.targets = append(l.targets, target)
}

func (l *selectList) sql() string { return "SELECT " + strings.Join(l.columns, ", ") }

// each scans a row, and then calls use.
func (l *selectList) each(use func() error) database.RowFunc {
	return scanInto(shape{len(l.columns), l.columns}, l.targets, use)
}

// newRow has the table's labels, all blank, and so many values.
func (t *mappedTable) newRow(table dao.Table, values int) *dao.Row {
	row := &dao.Row{Entity: []byte(t.label), Labels: make([][]byte, len(table.Dimensions)), Values: make([]float64, values), Weight: 1}
	if slices.ContainsFunc(t.dimensions, func(d mappedDimension) bool { return d.label != "" }) {
		row.Names = make([][]byte, len(table.Dimensions))
	}
	return row
}

// rowsOf is the SQL from FROM on for a metric's rows between :from and :to. The time
// column is bare, for its index.
func (t *mappedTable) rowsOf(metric string) string {
	return t.allRowsOf(metric) + " AND " + t.time.compare + " BETWEEN :from AND :to"
}

func (t *mappedTable) allRowsOf(metric string) string { return " FROM " + t.from + t.whereOf(metric) }

func (t *mappedTable) whereOf(metric string) string {
	if t.isLong() && metric != t.count {
		return " WHERE " + t.metric.is("metric")
	}
	return " WHERE 1 = 1"
}

// mayHave is false for a metric that a long table's column cannot hold.
func (t *mappedTable) mayHave(metric string) bool {
	return !t.isLong() || metric == t.count || len(t.metric.values(metric)) > 0
}

// bind gives the values to a statement that uses rowsOf.
func (t *mappedTable) bind(name, text, metric string, span kpi.Range, more ...database.Argument) database.Statement {
	arguments := append(t.time.bounds(span), t.metric.argument("metric", metric), database.Value("metric_key", metric))
	statement := t.query(name, text).Bind(append(arguments, more...)...)
	statement.Metric = metric
	return statement
}

// valueOf returns the column of one of the table's metrics, or false for its count.
func (t *mappedTable) valueOf(metric string) (column, bool) {
	for _, wide := range t.wide {
		if wide.metric == metric {
			return wide.column, true
		}
	}
	return t.value, metric != t.count
}

// readRows gives the rows that the mapped table adds to a table.
func (t *mappedTable) readRows(ctx context.Context, db runner, table dao.Table, within kpi.Range, emit func(*dao.Row) error) error {
	span, metric := within.Intersect(database.AllTime()), table.Metrics[0]
	if span.Empty() || !t.mayHave(metric) {
		return nil
	}
	row := t.newRow(table, len(table.Metrics))
	var list selectList
	time := timeCell{column: &t.time.timeColumn}
	list.add(t.time.read, &time)
	if t.hasEntities() {
		list.add(t.entity.read, labelCell{&row.Entity})
	}
	for _, dimension := range t.dimensions {
		i := slices.Index(table.Dimensions, dimension.name)
		list.add(dimension.key.read, labelCell{&row.Labels[i]})
		if dimension.label != "" {
			list.add(dimension.label, labelCell{&row.Names[i]})
		}
	}
	for i, metric := range table.Metrics {
		row.Values[i] = 1
		if value, stored := t.valueOf(metric); stored {
			list.add(t.number(value), valueCell{&row.Values[i]})
		}
	}
	var weight database.Number
	if t.weight != (column{}) {
		list.add(t.number(t.weight), &weight)
	}
	statement := t.bind("rows", list.sql()+t.rowsOf(metric), metric, span)
	statement.Bulk = true
	return db.Query(ctx, statement, list.each(func() error {
		if !time.present || !span.Contains(time.time) {
			return nil
		}
		row.Time, row.Weight = time.time, weight.Weight()
		return database.Passed(emit(row))
	}))
}

// labelCell scans a key or a name of any type, and reuses its memory. Bytes that are
// no text, as a binary identifier's, are spelt in hexadecimal, so that no row is lost.
type labelCell struct{ text *[]byte }

func (c labelCell) Scan(value any) error {
	text := (*c.text)[:0]
	switch v := value.(type) {
	case int64:
		*c.text = strconv.AppendInt(text, v, 10)
		return nil
	case []byte:
		text = append(text, v...)
	default:
		text = append(text, database.AsText(v)...)
	}
	if !isText(text) {
		text = hex.AppendEncode(nil, text)
	}
	*c.text = text
	return nil
}

// isText is [database.IsText], but quicker for short ASCII.
func isText(text []byte) bool {
	for _, c := range text {
		if c == 0 || c >= utf8.RuneSelf {
			return utf8.Valid(text) && bytes.IndexByte(text, 0) < 0
		}
	}
	return true
}

// valueCell scans a number, or NaN if there is none.
type valueCell struct{ value *float64 }

func (c valueCell) Scan(value any) error {
	var number database.Number
	err := number.Scan(value)
	*c.value = number.Value
	if !number.Present {
		*c.value = math.NaN()
	}
	return err
}
