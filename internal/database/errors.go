package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/go-sql-driver/mysql"
	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"kpiserver/dao"
)

type passedError struct{ error }

// Passed marks an error of a [RowFunc] as none of the database's: the query
// ends and returns it unchanged. Passed(nil) is nil.
func Passed(err error) error {
	if err == nil {
		return nil
	}
	return passedError{err}
}

// explain names the source and the query, and sorts err into one of: the
// caller gave up, time ran out, other work broke it off, the database is away, or it refused.
func (db *DB) explain(caller, limited context.Context, query string, err error) error {
	if passed, ok := errors.AsType[passedError](err); ok {
		return passed.error
	}
	switch {
	case caller.Err() != nil:
		err = caller.Err()
	case limited.Err() != nil || timedOutOnServer(err):
		err = timeoutError{db.options}
	case !db.options.Writable && interrupted(err):
		err = fmt.Errorf("%w: %s", dao.ErrInterrupted, err.Error())
	case connectionFailed(err):
		err = unavailable(err)
	case faultCodes{mysql: []uint16{1267, 1270, 1271}}.match(err):
		err = fmt.Errorf("%w; if it reads a view, add that view's collation to the database URL, as in ?collation=utf8mb4_unicode_ci", err)
	}
	return fmt.Errorf("%s: query %s: %w", db.Name, query, err)
}

type timeoutError struct{ options Options }

func (e timeoutError) Unwrap() error { return context.DeadlineExceeded }

func (e timeoutError) Error() string {
	if e.options.Timeout <= 0 {
		return "stopped by the database server's time limit"
	}
	return fmt.Sprintf("stopped after the time limit of %s", e.options.Timeout)
}

// unavailable keeps only the text of the cause, on one line: a driver's error
// may hold its whole configuration, with the password.
func unavailable(cause error) error {
	if errors.Is(cause, dao.ErrUnavailable) {
		return cause
	}
	text := cause.Error()
	if refusal, ok := errors.AsType[*pgconn.PgError](cause); ok {
		text = refusal.Message
	} else if network, ok := errors.AsType[*net.OpError](cause); ok {
		text = network.Error()
	} else if errors.Is(cause, mysql.ErrNoTLS) {
		text = "the URL asks for TLS, which the server does not offer; no login was sent"
	} else if errors.Is(cause, context.DeadlineExceeded) {
		text = "it did not answer in time"
	}
	return fmt.Errorf("%w: %s", dao.ErrUnavailable, strings.Join(strings.Fields(text), " "))
}

// faultCodes names one kind of fault on each engine.
type faultCodes struct {
	sqlite   []int // primary result codes
	mysql    []uint16
	postgres []string // SQLSTATE codes or classes
}

func (c faultCodes) match(err error) bool {
	if fault, ok := errors.AsType[*sqlite.Error](err); ok {
		return slices.Contains(c.sqlite, fault.Code()&0xff)
	}
	if fault, ok := errors.AsType[*mysql.MySQLError](err); ok {
		return slices.Contains(c.mysql, fault.Number)
	}
	fault, ok := errors.AsType[*pgconn.PgError](err)
	return ok && slices.ContainsFunc(c.postgres, func(code string) bool { return strings.HasPrefix(fault.Code, code) })
}

func timedOutOnServer(err error) bool {
	// MariaDB and MySQL have a number each. PostgreSQL's also stands for an operator's cancel.
	return faultCodes{mysql: []uint16{1969, 3024}}.match(err) ||
		faultCodes{postgres: []string{"57014"}}.match(err) && strings.Contains(err.Error(), "timeout")
}

// interrupted reports whether a read lost to a writer, or to a standby's replay of one.
func interrupted(err error) bool {
	return indexInFlux(err) || faultCodes{
		sqlite:   []int{sqlite3.SQLITE_BUSY, sqlite3.SQLITE_PROTOCOL},
		mysql:    []uint16{1205, 1213, 1412, 1615}, // a lock's time limit, a deadlock, and a table that was redefined
		postgres: []string{"40001", "40P01"},
	}.match(err)
}

// indexInFlux reports whether a reader that cannot write the log's index met a writer that was just building it.
func indexInFlux(err error) bool {
	fault, ok := errors.AsType[*sqlite.Error](err)
	codes := []int{sqlite3.SQLITE_READONLY_RECOVERY, sqlite3.SQLITE_READONLY_CANTINIT, sqlite3.SQLITE_READONLY_CANTLOCK}
	return ok && slices.Contains(codes, fault.Code())
}

func connectionFailed(err error) bool {
	for _, lost := range []error{driver.ErrBadConn, sql.ErrConnDone, mysql.ErrInvalidConn, pgconn.ErrConnClosed, io.EOF, io.ErrUnexpectedEOF} {
		if errors.Is(err, lost) {
			return true
		}
	}
	_, network := errors.AsType[net.Error](err)
	return network || faultCodes{
		sqlite: []int{sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR},
		// Shutdown, network faults, a killed connection, and a Spider node that is away.
		mysql:    []uint16{1053, 1158, 1159, 1160, 1161, 1429, 1927, 2002, 2003, 2006, 2013, 12701},
		postgres: []string{"08", "57P"},
	}.match(err)
}

// IsBusy reports whether SQLite refused because another connection holds a lock.
func IsBusy(err error) bool { return faultCodes{sqlite: []int{sqlite3.SQLITE_BUSY}}.match(err) }

func isMissingTable(err error) bool {
	return faultCodes{mysql: []uint16{1146}, postgres: []string{"42P01"}}.match(err) ||
		faultCodes{sqlite: []int{sqlite3.SQLITE_ERROR}}.match(err) && strings.Contains(err.Error(), "no such table")
}
