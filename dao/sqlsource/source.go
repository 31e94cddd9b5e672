// Package sqlsource reads SQLite, MySQL, MariaDB and PostgreSQL databases as
// a [dao.Source]: the built-in schema, or existing tables through a [Mapping].
// Either is a set of named queries. It never writes.
package sqlsource

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/database"
)

// Config says which database to read, and how.
type Config struct {
	Name           string        // for messages and reports; empty means the URL without its password
	URL            string        // sqlite:PATH, mysql://… or postgres://…
	Timeout        time.Duration // of one statement, also enforced on the server; zero means none
	MaxConnections int           // zero means 8
	Observe        dao.Observer  // told of every statement; may be nil
	Mapping        Mapping       // zero means the built-in schema
}

// Source is a SQL database. It is safe for concurrent use.
type Source struct {
	db     *database.DB
	runner runner // db, or what adapts statements for it
	querySet
	tables  dao.TableSource          // nil if it has no tables of rows
	keyCuts atomic.Pointer[[]string] // see noteKeyRanges
	clock   atomic.Pointer[clockVerdict]
	warned  sync.Map // the warnings that have been logged
}

var (
	_ dao.Source     = (*Source)(nil)
	_ dao.Versioner  = (*Source)(nil)
	_ dao.Summarizer = (*Source)(nil)
)

// Open connects, read-only, and checks that the schema or the mapped tables
// are there. If the database cannot be reached, it wraps [dao.ErrUnavailable].
func Open(ctx context.Context, config Config) (*Source, error) {
	if err := config.Mapping.Validate(); err != nil {
		return nil, err
	}
	db, err := database.Open(ctx, config.URL, database.Options{
		Name: config.Name, Timeout: config.Timeout, MaxConnections: config.MaxConnections, Observe: config.Observe,
	})
	if err != nil {
		return nil, err
	}
	queries, err := compile(ctx, db, config)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s := &Source{db: db, runner: db, querySet: queries}
	if queries.onSpider {
		s.runner = spider{db}
	}
	if queries.tableQueries != nil && config.Mapping.Queries.Measurements == "" {
		s.tables = &labelledTables{source: s, queries: queries.tableQueries}
	}
	if slices.ContainsFunc(queries.mapped, (*mappedTable).hasRows) {
		s.tables = &rowTables{source: s}
	}
	return s, nil
}

// warn logs a fault in the data once, however often it is read.
func (s *Source) warn(ctx context.Context, fault error) {
	s.warnOnce(ctx, "ignoring part of a source", fault)
}

func (s *Source) warnOnce(ctx context.Context, message string, fault error) {
	if _, logged := s.warned.LoadOrStore(fault.Error(), true); !logged {
		slog.WarnContext(ctx, message, "error", fault)
	}
}

// Ping reports whether the database answers.
func (s *Source) Ping(ctx context.Context) error { return s.db.Ping(ctx) }

// Stats describes the pool of connections.
func (s *Source) Stats() sql.DBStats { return s.db.Stats() }

// Close closes every connection.
func (s *Source) Close() error { return s.db.Close() }
