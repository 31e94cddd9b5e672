package store

import (
	"context"
	"slices"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// inserter gathers rows for a query that ends in "VALUES :rows".
type inserter struct {
	writer *writer
	query  string
	rows   database.Argument
	full   database.Statement // for a whole batch; prepared once
}

func (w *writer) inserter(query string) *inserter {
	return &inserter{writer: w, query: query, rows: database.Argument{Name: "rows"}}
}

// batchRows keeps a batch of the longest keys within a MySQL packet. SQLite
// has no round trip to save.
func (i *inserter) batchRows() int {
	if i.writer.engine == database.SQLite {
		return 256
	}
	return 1000
}

func (i *inserter) add(ctx context.Context, row ...any) error {
	if i.rows.Each == "" {
		i.rows.Each = "(?" + strings.Repeat(", ?", len(row)-1) + ")"
	}
	if i.rows.Values = append(i.rows.Values, row...); len(i.rows.Values) < len(row)*i.batchRows() {
		return nil
	}
	if !i.full.Repeated {
		var err error
		if i.full, err = i.writer.bind(i.query, i.rows); err != nil {
			return err
		}
	}
	i.full.Values, i.full.Repeated = i.rows.Values, true
	err := i.writer.session.Exec(ctx, i.full)
	i.rows.Values = i.rows.Values[:0]
	return err
}

func (i *inserter) flush(ctx context.Context) error {
	if len(i.rows.Values) == 0 {
		return nil
	}
	err := i.writer.exec(ctx, i.query, i.rows)
	i.rows.Values = i.rows.Values[:0]
	return err
}

// measurementInserter inserts measurements in the fastest way that the engine has.
type measurementInserter struct {
	*inserter
	ofSeries map[int]database.Statement // SQLite's, by the number of rows
	values   []any
}

func (w *writer) measurementInserter() *measurementInserter {
	return &measurementInserter{inserter: w.inserter("insert_measurements"), ofSeries: map[int]database.Statement{}}
}

func (i *measurementInserter) addSeries(ctx context.Context, metric kpi.Metric, entity string, rows []numbered) error {
	engine, keys := i.writer.engine, [2]any{metric.Key, entity} // boxed once, not for each row
	const fewest = 32                                           // rows that are worth a statement of their own
	if engine == database.SQLite && !slices.ContainsFunc(rows, func(r numbered) bool { return r.seq != 0 || r.weight != 1 }) {
		for size := 16 * fewest; size >= fewest; size /= 2 {
			for ; len(rows) >= size; rows = rows[size:] {
				if err := i.insertPlain(ctx, keys, metric.Dates, rows[:size]); err != nil {
					return err
				}
			}
		}
	}
	for _, r := range rows {
		var weight any = 1.0 // the usual one needs no allocation
		if r.weight != 1 {
			weight = r.weight
		}
		if err := i.add(ctx, keys[0], keys[1], engine.StoredTime(r.time, metric.Dates), r.seq, r.value, weight); err != nil {
			return err
		}
	}
	return nil
}

// insertPlain inserts rows of one series that have the default seq and weight.
func (i *measurementInserter) insertPlain(ctx context.Context, keys [2]any, dates bool, rows []numbered) error {
	i.values = append(i.values[:0], keys[:]...)
	for _, r := range rows {
		i.values = append(i.values, i.writer.engine.StoredTime(r.time, dates), r.value)
	}
	statement, found := i.ofSeries[len(rows)]
	if !found {
		var err error
		statement, err = i.writer.bind("insert_series", database.Value("metric", keys[0]), database.Value("entity", keys[1]),
			database.Argument{Name: "rows", Values: i.values[len(keys):], Each: "(?, ?)"})
		if err != nil {
			return err
		}
		i.ofSeries[len(rows)] = statement
	}
	statement.Values, statement.Repeated = i.values, true
	return i.writer.session.Exec(ctx, statement)
}

// labelInserter inserts the labels of the measurements that have any.
type labelInserter struct {
	*inserter
	waitingBytes int // of the labels that are not yet inserted
}

func (w *writer) labelInserter() *labelInserter {
	return &labelInserter{inserter: w.inserter("insert_labels")}
}

func (i *labelInserter) addSeries(ctx context.Context, metric kpi.Metric, entity string, rows []numbered) error {
	keys := [2]any{metric.Key, entity} // boxed once, not for each row
	for _, r := range rows {
		if r.labels == "" {
			continue
		}
		if len(i.rows.Values) == 0 {
			i.waitingBytes = 0
		}
		i.waitingBytes += len(r.labels)
		if err := i.add(ctx, keys[0], keys[1], i.writer.engine.StoredTime(r.time, metric.Dates), r.seq, r.labels); err != nil {
			return err
		}
		if i.waitingBytes < maxLabelsBytes {
			continue
		}
		if err := i.flush(ctx); err != nil { // a whole batch might not fit a packet
			return err
		}
	}
	return nil
}
