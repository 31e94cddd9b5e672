package database

import (
	"context"
	"database/sql"
	"fmt"
)

// SchemaVersion is the version of the built-in schema that this program uses.
const SchemaVersion = 2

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

// DataVersion changes whenever the data of a SQLite file that is only read does.
// It is empty where that cannot be told: for a server, and while a file is being written.
func (db *DB) DataVersion(ctx context.Context) (string, error) {
	if db.file == nil {
		return "", nil
	}
	version, err := db.file.version()
	if err != nil {
		return "", db.explain(ctx, ctx, "data_version", unavailable(err))
	}
	return version, nil
}
