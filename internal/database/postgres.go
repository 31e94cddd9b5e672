package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

func newPostgresConnector(server *url.URL, options Options) (driver.Connector, error) {
	address := *server
	address.Scheme = "postgres"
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
	settings["timezone"], settings["client_encoding"] = "UTC", "UTF8"
	settings["jit"] = "off" // compiling takes longer than these queries do
	if settings["application_name"] == "" {
		settings["application_name"] = "kpiserver"
	}
	if !options.Writable {
		settings["default_transaction_read_only"] = "on"
	}
	if options.Timeout > 0 {
		settings["statement_timeout"] = strconv.FormatInt(serverLimit(options.Timeout).Milliseconds(), 10)
	}
	return stdlib.GetConnector(*config), nil
}

// stopPostgres returns what stops the statement that runs on conn. The driver
// would send the request too, but may not get to it before the program ends.
func stopPostgres(conn *pgconn.PgConn) func() {
	socket := conn.Conn()
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), stopTimeout)
		defer cancel()
		if err := errors.Join(socket.Close(), conn.CancelRequest(ctx)); err != nil {
			slog.Debug("stopping a query on the database server", "error", err)
		}
	}
}
