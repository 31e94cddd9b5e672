package scratch

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"kpiserver/dao"
	"kpiserver/kpi"
)

var _ dao.TableSource = (*Files)(nil)

// Tables implements [dao.TableSource]. A key ends in the number of the load. So
// all ranges that are read under one key are of one state of the files, and have
// the columns that were described.
func (f *Files) Tables(ctx context.Context) ([]dao.Table, error) {
	loaded := f.loaded.Load()
	tables, err := loaded.current.Tables(ctx)
	for i := range tables {
		tables[i].Key += "@" + strconv.Itoa(loaded.reloads)
	}
	return tables, err
}

// TableSize asks the database that the key is of.
func (f *Files) TableSize(ctx context.Context, key string) (dao.TableSize, error) {
	database, table, err := f.databaseOf(key)
	if err != nil {
		return dao.TableSize{}, err
	}
	return database.TableSize(ctx, table)
}

// Rows asks the database that the key is of.
func (f *Files) Rows(ctx context.Context, key string, within kpi.Range, emit func(*dao.Row) error) error {
	database, table, err := f.databaseOf(key)
	if err != nil {
		return err
	}
	return database.Rows(ctx, table, within, emit)
}

// databaseOf returns the database of a key that Tables gave, and the table's key there.
func (f *Files) databaseOf(key string) (database *Database, table string, err error) {
	loaded := f.loaded.Load()
	at := strings.LastIndex(key, "@")
	if at < 0 {
		return loaded.current, "", nil // no table has the empty key
	}
	table, load := key[:at], key[at+1:]
	switch {
	case load == strconv.Itoa(loaded.reloads):
		return loaded.current, table, nil
	case load == strconv.Itoa(loaded.reloads-1) && loaded.previous != nil:
		return loaded.previous, table, nil
	}
	return nil, "", fmt.Errorf("%w: the files changed twice while the rows of %q were read; ask again", dao.ErrUnavailable, table)
}
