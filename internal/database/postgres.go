package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// newPostgresConnector sets nothing for the session but what PgBouncer keeps
// for each client. All else is set in each transaction; see [postgresBegin].
func newPostgresConnector(server *url.URL, options Options) (driver.Connector, error) {
	address := *server
	address.Scheme = "postgres"
	if !options.Writable { // a reader's transactions are read-only on any server
		address.RawQuery = strings.Replace(address.RawQuery, "target_session_attrs=read-only", "target_session_attrs=prefer-standby", 1)
	}
	config, err := pgx.ParseConfig(address.String())
	if err != nil {
		// The error itself quotes the URL.
		if cause := errors.Unwrap(err); cause != nil {
			return nil, fmt.Errorf("the URL's options: %s", cause.Error())
		}
		return nil, errors.New("the URL's options are not valid for PostgreSQL")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	if !server.Query().Has("default_query_exec_mode") {
		// Each statement gets a plan that suits its range, and can carry a trace key.
		config.DefaultQueryExecMode = pgx.QueryExecModeDescribeExec
	}
	settings := config.RuntimeParams
	for name := range settings {
		if isAboutTLS(name) { // the server would refuse it only after the login
			return nil, fmt.Errorf("the URL's options: %s is not known; ask for TLS with sslmode=require, verify-ca or verify-full", name)
		}
	}
	settings["timezone"], settings["client_encoding"] = "UTC", "UTF8"
	if settings["application_name"] == "" {
		settings["application_name"] = "kpiserver"
	}
	return stdlib.GetConnector(*config), nil
}

// postgresSettings undo each default of a server, database or role that could
// cut, round or respell a result. Compiling with jit takes longer than these queries do.
const postgresSettings = "SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'; SET LOCAL IntervalStyle = 'postgres'; " +
	"SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex'; SET LOCAL gin_fuzzy_search_limit = 0; " +
	"SET LOCAL quote_all_identifiers = off; SET LOCAL lock_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL jit = off"

// postgresBegin starts a transaction in one round trip. A pooler keeps a
// transaction on one connection, and its settings end with it. READ COMMITTED
// works on a standby, and lets a writer see the work of the one that it waited for.
func postgresBegin(access string, timeout time.Duration) string {
	begin := "BEGIN ISOLATION LEVEL READ COMMITTED " + access + "; " + postgresSettings
	if timeout > 0 {
		begin += fmt.Sprintf("; SET LOCAL statement_timeout = %d", serverLimit(timeout).Milliseconds())
	}
	return begin
}

// postgresConn runs the statements of a session.
type postgresConn struct {
	session *Session
	wire    *pgconn.PgConn
}

// guard runs a statement in a transaction that is then undone, unless the session has begun one.
func (c postgresConn) guard(ctx context.Context, execute execution) (int64, error) {
	const idle = 'I'
	if c.wire.TxStatus() != idle {
		return execute()
	}
	rows, err := c.undone(ctx, "READ ONLY", execute)
	if rows == 0 && refusesTemporaryTable(err) {
		return c.undone(ctx, "READ WRITE", execute)
	}
	return rows, err
}

// refusesTemporaryTable reports whether a function may have been stopped for
// making one. The command's name is the same in every language.
func refusesTemporaryTable(err error) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	inFunction := ok && refusal.Code == "25006" && refusal.Where != ""
	return inFunction && (strings.Contains(refusal.Message, "CREATE TABLE") || strings.Contains(refusal.Message, "DROP TABLE"))
}

func (c postgresConn) undone(ctx context.Context, access string, execute execution) (int64, error) {
	session := c.session
	if _, err := session.conn.ExecContext(ctx, postgresBegin(access, session.db.options.Timeout)); err != nil {
		session.Discard()
		return 0, err
	}
	rows, err := execute()
	if session.spoiled {
		return rows, err
	}
	if _, undoErr := session.conn.ExecContext(ctx, "ROLLBACK"); undoErr != nil {
		session.Discard() // which undoes it too; the rows are whole all the same
	}
	return rows, err
}

// stop ends the running statement. The deadline frees the caller, and has the driver
// send a cancel request. That is awaited, as one that is cut off can crash PgBouncer.
func (c postgresConn) stop() {
	if err := c.wire.Conn().SetDeadline(time.Now()); err != nil {
		slog.Debug("stopping a query on the database server", "error", err)
	}
	select {
	case <-c.wire.CleanupDone():
	case <-time.After(stopTimeout):
	}
}
