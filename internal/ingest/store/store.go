// Package store does all the writing to the built-in schema: it installs and
// upgrades it, imports and deletes.
package store

import (
	"context"
	"embed"
	"errors"
	"log/slog"

	"kpiserver/internal/database"
)

//go:embed sql migrations
var files embed.FS

// Store is a database with the built-in schema. It is safe for concurrent
// use: writers take turns, also across processes.
type Store struct {
	db *database.DB
}

// Open creates a missing SQLite file, and installs or upgrades the schema.
func Open(ctx context.Context, url string) (*Store, error) {
	db, err := database.Open(ctx, url, database.Options{Writable: true})
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, db, files, database.SchemaVersion); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db: db}, nil
}

// Close closes the database.
func (s *Store) Close() error { return s.db.Close() }

// writer runs the named queries of one transaction.
type writer struct {
	session *database.Session
	engine  database.Engine
	queries map[string]database.Query // by name, as they are first used
}

func (s *Store) writer(session *database.Session) *writer {
	return &writer{session: session, engine: s.db.Engine, queries: map[string]database.Query{}}
}

// write calls change in a transaction that no other import or deletion overlaps.
func (s *Store) write(ctx context.Context, scratch bool, change func(*writer) error) error {
	return s.db.Session(func(session *database.Session) error {
		w := s.writer(session)
		if err := w.setUp(ctx, scratch); err != nil {
			return err
		}
		err := session.Transact(ctx, func() error {
			if err := w.exec(ctx, "lock_writers"); err != nil {
				return err
			}
			if _, err := session.InstalledSchema(ctx); err != nil { // a newer program may have come first
				return err
			}
			return change(w)
		})
		if err == nil {
			w.tidy(ctx)
		}
		return err
	})
}

// setUp turns CHECK constraints off where it can: what is written here was
// checked before, and faster.
func (w *writer) setUp(ctx context.Context, scratch bool) error {
	switch w.engine {
	case database.MySQL:
		// Strictly, so that nothing is cut to fit; and for as long as another import takes.
		return w.session.Do(ctx, "set_up", "SET sql_mode = 'STRICT_ALL_TABLES', innodb_lock_wait_timeout = 86400"+
			" /*M! , check_constraint_checks = OFF */")
	case database.SQLite:
		err := w.session.Do(ctx, "set_up", "PRAGMA ignore_check_constraints = ON", "PRAGMA cache_size = -8192")
		if err == nil && scratch {
			err = w.session.Do(ctx, "set_up", "PRAGMA synchronous = OFF", "PRAGMA journal_mode = MEMORY")
		}
		if database.IsBusy(err) { // a reader has the file open, so it keeps its log
			return nil
		}
		return err
	default:
		return nil
	}
}

// tidy helps later readers. The change is committed, so nothing here fails it.
func (w *writer) tidy(ctx context.Context) {
	var err error
	if w.engine == database.SQLite { // a long reader is not worth waiting for
		err = w.session.Do(ctx, "set_up", "PRAGMA busy_timeout = 1000")
	}
	if err == nil {
		err = w.exec(ctx, "tidy")
	}
	if err != nil {
		slog.DebugContext(ctx, "tidying after a change", "error", err)
	}
}

func (w *writer) bind(name string, arguments ...database.Argument) (database.Statement, error) {
	query, found := w.queries[name]
	if !found {
		text, err := w.engine.Read(files, "sql/"+name)
		if err != nil {
			return database.Statement{}, err
		}
		query = w.engine.Parse(name, withSettings(text))
		w.queries[name] = query
	}
	return query.Bind(arguments...), nil
}

func (w *writer) exec(ctx context.Context, name string, arguments ...database.Argument) error {
	statement, err := w.bind(name, arguments...)
	if err != nil {
		return err
	}
	return w.session.Exec(ctx, statement)
}

func (w *writer) query(ctx context.Context, name string, each database.RowFunc, arguments ...database.Argument) error {
	statement, err := w.bind(name, arguments...)
	if err != nil {
		return err
	}
	return w.session.Query(ctx, statement, each)
}
