package store

import (
	"context"
	"strings"

	"kpiserver/internal/database"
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
		return 64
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
	_, err := i.writer.session.Exec(ctx, i.full)
	i.rows.Values = i.rows.Values[:0]
	return err
}

func (i *inserter) flush(ctx context.Context) error {
	if len(i.rows.Values) == 0 {
		return nil
	}
	_, err := i.writer.exec(ctx, i.query, i.rows)
	i.rows.Values = i.rows.Values[:0]
	return err
}
