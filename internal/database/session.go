package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/jmoiron/sqlx"

	"kpiserver/dao"
	"kpiserver/internal/ops/trace"
)

// RowFunc is called at each row of a result, and scans it.
type RowFunc func(row *sql.Rows) error

// Session runs statements one after another on one connection, which it takes
// from the pool for the first.
type Session struct {
	db       *DB
	conn     *sqlx.Conn
	stop     func() // ends the running statement, and the connection
	guard    guard
	spoiled  bool // the connection must not go back to the pool
	bulk     bool // it counts against the connections for bulk statements
	prepared map[string]*sqlx.Stmt
}

// execution runs one statement, and counts the rows that it handed on.
type execution func() (rows int64, err error)

// guard runs a statement with what its engine needs around it, to read safely.
// It may run it again if no row was handed on.
type guard func(ctx context.Context, execute execution) (rows int64, err error)

func unguarded(_ context.Context, execute execution) (int64, error) { return execute() }

// Query runs a statement and calls each for every row, until each fails. An
// error that each wrapped with [Passed] is returned as it was.
func (s *Session) Query(ctx context.Context, statement Statement, each RowFunc) error {
	return s.query(ctx, statement, func(rows *sql.Rows) (int64, error) { return s.readRows(rows, each) })
}

// Columns runs a statement and describes the columns of its result.
func (s *Session) Columns(ctx context.Context, statement Statement) ([]*sql.ColumnType, error) {
	var columns []*sql.ColumnType
	err := s.query(ctx, statement, func(rows *sql.Rows) (_ int64, err error) {
		columns, err = rows.ColumnTypes()
		return 0, errors.Join(err, rows.Err(), rows.Close())
	})
	return columns, err
}

// query gives a statement's result to read, which must check its error and close it.
func (s *Session) query(ctx context.Context, statement Statement, read func(*sql.Rows) (int64, error)) error {
	return s.run(ctx, statement, func(ctx context.Context, text string) (int64, error) {
		return s.guard(ctx, func() (int64, error) {
			rows, err := s.conn.QueryContext(ctx, text, statement.Values...) //nolint:rowserrcheck // read does
			if err != nil {
				return 0, err
			}
			return read(rows)
		})
	})
}

// Exec runs a statement that gives no rows, in a database that was opened for writing.
func (s *Session) Exec(ctx context.Context, statement Statement) error {
	if !s.db.options.Writable {
		return fmt.Errorf("%s: query %s: the database is open for reading only", s.db.Name, statement.Name)
	}
	return s.run(ctx, statement, func(ctx context.Context, text string) (int64, error) {
		result, err := s.exec(ctx, text, statement)
		if err != nil {
			return 0, err
		}
		return result.RowsAffected()
	})
}

// Do runs statements that have no parameters, until one fails.
func (s *Session) Do(ctx context.Context, name string, statements ...string) error {
	for _, text := range statements {
		if err := s.Exec(ctx, Statement{Name: name, SQL: text}); err != nil {
			return err
		}
	}
	return nil
}

// Discard closes the connection when the session ends, and so undoes whatever
// was set, locked or left uncommitted on it.
func (s *Session) Discard() { s.spoiled = true }

// run is the one function through which every statement passes. It bounds,
// labels, times and reports the statement, and stops it when ctx ends.
func (s *Session) run(ctx context.Context, statement Statement, execute func(context.Context, string) (int64, error)) error {
	limited, cancel := ctx, context.CancelFunc(func() {})
	if timeout := s.db.options.Timeout; timeout > 0 {
		limited, cancel = context.WithTimeout(ctx, timeout)
	}
	defer cancel()
	call := dao.Call{Source: s.db.Name, Query: statement.Name, Metric: statement.Metric, SQL: statement.SQL}
	if request := trace.From(ctx); request != nil && request.Key != "" && !statement.Repeated {
		call.SQL = "/* trace " + request.Key + " */ " + statement.SQL
	}

	start := time.Now()
	err := s.connect(limited, statement.Bulk)
	call.Wait = time.Since(start)
	if err == nil {
		finish := s.watch(limited)
		call.Rows, err = execute(limited, call.SQL)
		finish()
	}
	call.Took = time.Since(start)
	if err != nil {
		call.Err = s.db.explain(ctx, limited, statement.Name, err)
	}
	if observe := s.db.options.Observe; observe != nil {
		call.Parameters = describeValues(statement.Values)
		observe(ctx, call)
	}
	return call.Err
}

// watch stops the running statement if ctx ends before finish is called.
func (s *Session) watch(ctx context.Context) (finish func()) {
	stopped := make(chan struct{})
	release := context.AfterFunc(ctx, func() {
		defer close(stopped)
		s.stop()
	})
	return func() {
		if !release() {
			s.spoiled = true
			s.db.beforeClose(func() { <-stopped })
		}
	}
}

func (s *Session) readRows(rows *sql.Rows, each RowFunc) (count int64, err error) {
	complete := false
	defer func() { // also after a panic in each, or the connection could never be closed
		if !complete {
			s.spoiled = true
			s.db.beforeClose(s.stop) // or closing would read all the remaining rows
		}
		if closeErr := rows.Close(); err == nil {
			err = closeErr
		}
	}()
	for rows.Next() {
		count++
		if err := each(rows); err != nil {
			return count, err
		}
	}
	complete = true
	return count, rows.Err()
}

func (s *Session) exec(ctx context.Context, text string, statement Statement) (sql.Result, error) {
	if !statement.Repeated {
		return s.conn.ExecContext(ctx, text, statement.Values...)
	}
	prepared, found := s.prepared[text]
	if !found {
		var err error
		prepared, err = s.conn.PreparexContext(ctx, text)
		if err != nil {
			return nil, err
		}
		s.prepared[text] = prepared
	}
	// The session watches ctx itself, for less than the goroutine that a driver would start.
	return prepared.ExecContext(context.WithoutCancel(ctx), statement.Values...)
}

// connect takes a connection for the session's first statement.
func (s *Session) connect(ctx context.Context, bulk bool) error {
	if s.conn != nil {
		return ctx.Err()
	}
	if bulk && !s.bulk {
		if err := s.db.bulk.Acquire(ctx, 1); err != nil {
			return err
		}
		s.bulk = true
	}
	conn, err := s.db.pool.Connx(ctx)
	if err != nil {
		return unavailable(err)
	}
	s.conn, s.prepared = conn, map[string]*sqlx.Stmt{}
	return conn.Raw(func(raw any) error {
		switch conn := raw.(type) {
		case *sqliteConn:
			s.stop, s.guard = conn.stop, unguarded
		case *sqliteReader:
			s.stop, s.guard = conn.stop, conn.guard
		case *mysqlConn:
			s.stop, s.guard = conn.stop, s.guardMySQL
		case *stdlib.Conn:
			postgres := postgresConn{session: s, wire: conn.Conn().PgConn()}
			s.stop, s.guard = postgres.stop, postgres.guard
		default:
			return fmt.Errorf("a connection of the unknown type %T", raw)
		}
		return nil
	})
}

func (s *Session) closePrepared() error {
	var errs []error
	for _, prepared := range s.prepared {
		errs = append(errs, prepared.Close())
	}
	clear(s.prepared)
	return errors.Join(errs...)
}

func (s *Session) close() error {
	if s.bulk {
		defer s.db.bulk.Release(1)
	}
	if s.conn == nil {
		return nil
	}
	preparedErr := s.closePrepared()
	err := s.conn.Raw(func(any) error {
		if s.spoiled {
			return driver.ErrBadConn // makes the pool close it
		}
		return nil
	})
	if errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone) {
		return nil // the connection is gone, and its statements with it
	}
	if err := errors.Join(preparedErr, err, s.conn.Close()); err != nil {
		return fmt.Errorf("%s: %w", s.db.Name, err)
	}
	return nil
}
