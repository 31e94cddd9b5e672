package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// SchemaVersion is the version of the built-in schema that this program uses.
const SchemaVersion = 1

// InstalledSchema returns the version of the built-in schema in the database,
// or 0 if it has none. A version newer than [SchemaVersion] is an error.
func (s *Session) InstalledSchema(ctx context.Context) (int, error) {
	var version sql.NullInt64
	err := s.Query(ctx, Statement{Name: "schema_version", SQL: "SELECT MAX(version) FROM kpi_schema"},
		func(row *sql.Rows) error { return row.Scan(&version) })
	switch {
	case isMissingTable(err):
		return 0, nil
	case version.Int64 > SchemaVersion:
		return 0, fmt.Errorf("%s has version %d of the schema, and this kpiserver knows versions up to %d; use a newer kpiserver",
			s.db.Name, version.Int64, SchemaVersion)
	}
	return int(version.Int64), err
}

// DataVersion changes whenever the data of a SQLite file does. It is empty
// for a server, which cannot tell.
func (db *DB) DataVersion(ctx context.Context) (string, error) {
	if db.file == nil {
		return "", nil
	}
	err := db.followFile()
	var version string
	if err == nil {
		version, err = db.file.version(ctx)
	}
	if err != nil {
		return "", db.explain(ctx, ctx, "data_version", unavailable(err))
	}
	return version, nil
}

// version asks a kept connection, as data_version is comparable on one only.
func (f *sqliteFile) version(ctx context.Context) (string, error) {
	f.asking.Lock()
	defer f.asking.Unlock()
	f.mutex.Lock()
	watcher, generation := f.watcher, f.generation
	f.watcher = nil
	f.mutex.Unlock()

	if watcher == nil {
		var err error
		if watcher, err = f.open(ctx); err != nil {
			return "", err
		}
		f.watchers++
	}
	row, err := firstRow(ctx, watcher, "PRAGMA data_version")
	version := fmt.Sprintf("%d.%d.%s", generation, f.watchers, strings.Join(row, ""))

	f.mutex.Lock()
	defer f.mutex.Unlock()
	if err != nil || generation != f.generation {
		return version, errors.Join(err, watcher.Close())
	}
	f.watcher = watcher
	return version, nil
}
