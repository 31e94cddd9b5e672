package database

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/semaphore"

	"kpiserver/dao"
	"kpiserver/internal/ops/watchdog"
)

const (
	defaultConnections = 8
	connectTimeout     = 5 * time.Second
	stopTimeout        = 2 * time.Second // for telling a server to stop a statement
	stallPatience      = 3 * time.Second // for a new connection, before a database counts as stalled
	connectionLifetime = 4 * time.Minute // less than what proxies and firewalls allow
)

// Options say how to use a database.
type Options struct {
	Name           string        // for messages and reports; empty means the URL without its password
	Writable       bool          // also creates a missing SQLite file
	Timeout        time.Duration // of one statement; zero means none
	MaxConnections int           // zero means 8
	Observe        dao.Observer  // may be nil
}

// DB is a pool of connections. It is safe for concurrent use.
type DB struct {
	Engine Engine
	Name   string

	options   Options
	connector driver.Connector
	pool      *sqlx.DB
	bulk      *semaphore.Weighted // the connections that bulk statements may use
	watchdog  *watchdog.Watchdog
	path      string       // empty for a server
	file      *sqliteFile  // nil unless it is a SQLite file that is only read
	closing   sync.RWMutex // read-locked by what Close waits for
}

// FileName is the name of a SQLite file without its folder. It is empty for a server.
func (db *DB) FileName() string {
	if db.path == "" {
		return ""
	}
	return filepath.Base(db.path)
}

// Open connects to the database at url, read-only unless options say otherwise.
func Open(ctx context.Context, url string, options Options) (*DB, error) {
	location, err := parseAddress(url)
	if err != nil {
		return nil, err
	}
	options.MaxConnections = cmp.Or(max(options.MaxConnections, 0), defaultConnections)
	db := &DB{Engine: location.engine, Name: cmp.Or(options.Name, Redact(url)), options: options}
	switch location.engine {
	case SQLite:
		db.connector, err = db.sqliteConnector(location.path)
	case MySQL:
		db.connector, err = newMySQLConnector(location.server, options)
	case PostgreSQL:
		db.connector, err = newPostgresConnector(location.server, options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", db.Name, err)
	}
	db.pool = sqlx.NewDb(sql.OpenDB(db.connector), string(location.engine))
	db.pool.SetMaxOpenConns(options.MaxConnections)
	db.pool.SetMaxIdleConns(options.MaxConnections)
	db.pool.SetConnMaxLifetime(connectionLifetime)
	db.bulk = semaphore.NewWeighted(bulkConnections(options.MaxConnections))
	db.watchdog = watchdog.New(db.probe, stallPatience)
	if err := db.explainPing(ctx, db.pingPool(ctx, connectTimeout+time.Second)); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// bulkConnections keeps one for small statements, which every request needs after
// a refresh and which would otherwise queue behind long reads. A small pool has none to spare.
func bulkConnections(connections int) int64 {
	if connections < 4 {
		return int64(connections)
	}
	return int64(connections - 1)
}

func (db *DB) sqliteConnector(path string) (_ driver.Connector, err error) {
	db.path, err = filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if db.options.Writable {
		return sqliteWriter{db.path}, nil
	}
	db.file = &sqliteFile{path: db.path}
	return db.file, nil
}

// Ping reports whether the database answers, even while the pool is busy. It
// wraps [dao.ErrUnavailable] if not.
func (db *DB) Ping(ctx context.Context) error {
	if err := db.watchdog.Err(); err != nil {
		return db.explainPing(ctx, err)
	}
	const briefly = stallPatience / 10
	started := time.Now()
	err := db.pingPool(ctx, briefly)
	if err != nil && time.Since(started) >= briefly {
		err = db.pingAnew(ctx)
	}
	return db.explainPing(ctx, err)
}

func (db *DB) pingPool(ctx context.Context, patience time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return db.pool.PingContext(ctx)
}

// probe tells the watchdog whether the database is alive. For PostgreSQL a login
// must do, as a pooler makes a ping wait behind slow queries.
func (db *DB) probe(ctx context.Context) error {
	if db.Engine != PostgreSQL {
		return db.pingAnew(ctx)
	}
	conn, err := db.connector.Connect(ctx)
	if err != nil {
		return err
	}
	return conn.Close()
}

// pingAnew opens and closes a connection outside the pool.
func (db *DB) pingAnew(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout+time.Second)
	defer cancel()
	conn, err := db.connector.Connect(ctx)
	if err != nil {
		return err
	}
	if pinger, ok := conn.(driver.Pinger); ok {
		err = pinger.Ping(ctx)
	}
	return errors.Join(err, conn.Close())
}

func (db *DB) explainPing(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(ctx.Err(), context.Canceled):
		return ctx.Err()
	}
	return fmt.Errorf("%s: %w", db.Name, unavailable(err))
}

// Query runs one statement on any free connection; see [Session.Query]. It
// fails at once while the database has stalled.
func (db *DB) Query(ctx context.Context, statement Statement, each RowFunc) error {
	return db.watchdog.Do(ctx, func(ctx context.Context) error {
		return db.Session(func(session *Session) error { return session.Query(ctx, statement, each) })
	})
}

// Session calls use with a session, which ends when use returns.
func (db *DB) Session(use func(*Session) error) (err error) {
	session := &Session{db: db}
	defer func() {
		if closeErr := session.close(); closeErr != nil {
			err = errors.Join(err, closeErr)
		}
	}()
	return use(session)
}

// Path is the absolute path of a SQLite file, and empty for a server.
func (db *DB) Path() string { return db.path }

// Stats describes the pool.
func (db *DB) Stats() sql.DBStats { return db.pool.Stats() }

// Close closes every connection; one that is in use, when its session ends.
func (db *DB) Close() error {
	db.watchdog.Close()
	db.closing.Lock()
	defer db.closing.Unlock()
	return db.pool.Close()
}

// beforeClose runs work in the background, and makes Close wait for it, so that
// a program does not end before a server has been told to stop a statement.
func (db *DB) beforeClose(work func()) {
	db.closing.RLock()
	go func() {
		defer db.closing.RUnlock()
		work()
	}()
}

// serverLimit is the time limit that a server enforces in case the client has
// died. It is a little longer, so that the client's normally comes first.
func serverLimit(timeout time.Duration) time.Duration { return timeout + 100*time.Millisecond }

// fullConn is what database/sql asks of a connection that is wrapped here.
type fullConn interface {
	driver.Conn
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

func connectFully(ctx context.Context, connector driver.Connector) (fullConn, error) {
	conn, err := connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	full, ok := conn.(fullConn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("the driver's %T lacks a needed method", conn), conn.Close())
	}
	return full, nil
}

// firstRow reads one row from a connection that is not yet in a pool. It gives
// nil if there is none.
func firstRow(ctx context.Context, conn fullConn, query string) ([]string, error) {
	rows, err := conn.QueryContext(ctx, query, nil)
	if err != nil {
		return nil, err
	}
	values := make([]driver.Value, len(rows.Columns()))
	var texts []string
	err = rows.Next(values)
	if err == nil {
		for _, value := range values {
			texts = append(texts, AsText(value))
		}
	} else if errors.Is(err, io.EOF) {
		err = nil
	}
	return texts, errors.Join(err, rows.Close())
}
