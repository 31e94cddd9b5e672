package database

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"strings"
	"sync"

	"github.com/go-sql-driver/mysql"
)

// mysqlConnector makes connections that are in UTC and can be stopped.
type mysqlConnector struct {
	driver.Connector
	options Options
}

// socketKey finds, in the context of a dial, where to note the socket.
type socketKey struct{}

func newMySQLConnector(server *url.URL, options Options) (driver.Connector, error) {
	settings := server.Query()
	socket, user, password := settings.Get("socket"), settings.Get("user"), settings.Get("password")
	for _, own := range []string{"socket", "user", "password"} {
		settings.Del(own)
	}
	config, err := mysql.ParseDSN("/?" + settings.Encode())
	if err != nil {
		return nil, fmt.Errorf("the URL's options: %w", err)
	}
	config.Net, config.Addr = "tcp", net.JoinHostPort(cmp.Or(server.Hostname(), "127.0.0.1"), cmp.Or(server.Port(), "3306"))
	if socket != "" {
		config.Net, config.Addr = "unix", socket
	}
	config.TLS = nil // made again from the tls option, now that the host is known
	config.Passwd, _ = server.User.Password()
	config.User, config.Passwd = cmp.Or(server.User.Username(), user), cmp.Or(config.Passwd, password)
	if config.DBName = strings.TrimPrefix(server.Path, "/"); config.DBName == "" {
		return nil, errors.New("the URL names no database; write it as mysql://user:password@host:port/database")
	}
	config.ParseTime, config.MultiStatements, config.Logger = false, false, &mysql.NopLogger{}
	config.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if note, ok := ctx.Value(socketKey{}).(*net.Conn); ok {
			*note = conn
		}
		return conn, err
	}
	connector, err := mysql.NewConnector(config)
	return &mysqlConnector{Connector: connector, options: options}, err
}

func (c *mysqlConnector) Connect(ctx context.Context) (driver.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	conn := &mysqlConn{connector: c.Connector}
	var err error
	if conn.fullConn, err = connectFully(context.WithValue(ctx, socketKey{}, &conn.socket), c.Connector); err != nil {
		return nil, err
	}
	if err := c.setUp(ctx, conn); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

func (c *mysqlConnector) setUp(ctx context.Context, conn *mysqlConn) error {
	about, err := firstRow(ctx, conn, "SELECT CONNECTION_ID(), VERSION(), "+
		"(SELECT HOST FROM information_schema.PROCESSLIST WHERE ID = CONNECTION_ID())")
	if err != nil || about == nil {
		return cmp.Or(err, mysql.ErrMalformPkt)
	}
	conn.id, conn.client = about[0], about[2]
	statements := []string{"SET time_zone = '+00:00'"}
	if limit := c.options.Timeout; limit > 0 && strings.Contains(about[1], "MariaDB") {
		statements[0] += fmt.Sprintf(", max_statement_time = %f", serverLimit(limit).Seconds())
	} else if limit > 0 {
		statements[0] += fmt.Sprintf(", max_execution_time = %d", serverLimit(limit).Milliseconds())
	}
	if !c.options.Writable {
		statements = append(statements, "SET SESSION TRANSACTION READ ONLY")
	}
	for _, statement := range statements {
		if _, err := conn.ExecContext(ctx, statement, nil); err != nil {
			return err
		}
	}
	return nil
}

type mysqlConn struct {
	fullConn
	connector  driver.Connector
	socket     net.Conn
	id, client string
	stopped    sync.Once
}

// stop hangs up, which frees the caller even if the server has stalled, and
// then tells the server, which would notice only when it next sends a row.
func (c *mysqlConn) stop() {
	c.stopped.Do(func() {
		if err := errors.Join(c.socket.Close(), c.kill()); err != nil {
			slog.Debug("stopping a query on the database server", "error", err)
		}
	})
}

// kill uses a connection of its own, as the pool may have none free.
func (c *mysqlConn) kill() error {
	ctx, cancel := context.WithTimeout(context.Background(), stopTimeout)
	defer cancel()
	conn, err := connectFully(ctx, c.connector)
	if err != nil {
		return err
	}
	// After a restart or a failover, the number may be someone else's.
	running, err := firstRow(ctx, conn, "SELECT HOST FROM information_schema.PROCESSLIST WHERE ID = "+c.id)
	if running != nil && running[0] == c.client {
		_, err = conn.ExecContext(ctx, "KILL QUERY "+c.id, nil)
	}
	return errors.Join(err, conn.Close())
}
