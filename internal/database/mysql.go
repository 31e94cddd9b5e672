package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"log/slog"
	"net"
	"net/url"
	"sync"
	"sync/atomic"

	"github.com/go-sql-driver/mysql"
)

// mysqlConnector makes connections that answer alike on every server, and can be stopped.
type mysqlConnector struct {
	driver.Connector
	options   Options
	collation atomic.Pointer[string] // of literals and parameters; nil until it is chosen
}

// socketKey finds, in the context of a dial, where to note the socket.
type socketKey struct{}

func newMySQLConnector(server *url.URL, options Options) (driver.Connector, error) {
	config, err := mysqlConfig(server)
	if err != nil {
		return nil, err
	}
	config.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if note, ok := ctx.Value(socketKey{}).(*net.Conn); ok {
			*note = conn
		}
		return conn, err
	}
	connector := &mysqlConnector{options: options}
	if config.Collation != "" {
		connector.collation.Store(&config.Collation)
	}
	connector.Connector, err = mysql.NewConnector(config)
	return connector, err
}

func (c *mysqlConnector) Connect(ctx context.Context) (driver.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	conn := &mysqlConn{connector: c.Connector}
	var err error
	conn.fullConn, err = connectFully(context.WithValue(ctx, socketKey{}, &conn.socket), c.Connector)
	if err != nil {
		return nil, err
	}
	if err := c.setUp(ctx, conn); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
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
	running, err := firstRow(ctx, conn, "SELECT CAST(HOST AS BINARY) FROM information_schema.PROCESSLIST WHERE ID = "+c.id+" LIMIT 1")
	if running != nil && running[0] == c.client {
		_, err = conn.ExecContext(ctx, "KILL QUERY "+c.id, nil)
	}
	return errors.Join(err, conn.Close())
}
