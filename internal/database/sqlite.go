package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"

	"modernc.org/libc"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// sqliteFile makes connections to whichever file is at a path now.
type sqliteFile struct {
	path     string
	writable bool

	mutex      sync.Mutex
	seen       fs.FileInfo // nil while there is no file
	generation int         // counts the changes of the file at the path
	immutable  bool        // it is read without locks and without its log
	watcher    fullConn    // kept for version; nil while that uses it

	asking   sync.Mutex // held by version
	watchers int        // counts those opened
}

func newSQLiteFile(path string, options Options) (*sqliteFile, error) {
	absolute, err := filepath.Abs(path)
	return &sqliteFile{path: absolute, writable: options.Writable}, err
}

func (f *sqliteFile) Driver() driver.Driver { return &sqlite.Driver{} }

func (f *sqliteFile) Connect(ctx context.Context) (driver.Conn, error) {
	f.mutex.Lock()
	generation := f.generation
	f.mutex.Unlock()
	conn, err := f.open(ctx)
	if err != nil {
		return nil, err
	}
	return &sqliteConn{fullConn: conn, file: f, generation: generation, handle: handleOf(conn)}, nil
}

func (f *sqliteFile) open(ctx context.Context) (fullConn, error) {
	info, err := os.Stat(f.path)
	if err == nil && info.IsDir() {
		return nil, errors.New("it is a folder, not a SQLite file")
	}
	if f.writable {
		if _, err := os.Stat(filepath.Dir(f.path)); err != nil {
			return nil, err
		}
		const aDay = "86400000" // a writer waits for the one before it
		return f.openWith(ctx, "mode=rwc&_pragma=busy_timeout("+aDay+")")
	}
	if err != nil {
		return nil, err
	}
	const readOnly = "mode=ro&_pragma=busy_timeout(30000)&_pragma=query_only(1)"
	conn, err := f.openWith(ctx, readOnly)
	// A file in WAL mode cannot be shared from a folder that cannot be written
	// to. With no log beside it, nobody is writing, and the file is complete.
	if (faultCodes{sqlite: []int{sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY}}).match(err) && !f.hasLog() {
		f.mutex.Lock()
		f.immutable = true
		f.mutex.Unlock()
		return f.openWith(ctx, readOnly+"&immutable=1")
	}
	return conn, err
}

func (f *sqliteFile) hasLog() bool {
	_, wal := os.Stat(f.path + "-wal")
	_, journal := os.Stat(f.path + "-journal")
	return wal == nil || journal == nil
}

func (f *sqliteFile) openWith(ctx context.Context, options string) (fullConn, error) {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(f.path), "/")
	// Without _dqs=0, a misspelt quoted column would be read as a string.
	connector, err := sqlite.NewConnector((&url.URL{Scheme: "file", Path: path, RawQuery: options + "&_dqs=0"}).String())
	if err != nil {
		return nil, err
	}
	conn, err := connectFully(ctx, connector)
	if err != nil {
		return nil, err
	}
	if _, err := firstRow(ctx, conn, "PRAGMA schema_version"); err != nil { // the first read of the file
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

// changed reports whether the file differs from when it was last asked.
func (f *sqliteFile) changed() (bool, error) {
	if f.writable {
		return false, nil
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	now, err := os.Stat(f.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	// A file that was copied over the old one keeps its identity, and may keep
	// its change counter too.
	if now != nil && f.seen != nil && os.SameFile(now, f.seen) &&
		now.ModTime().Equal(f.seen.ModTime()) && now.Size() == f.seen.Size() && (!f.immutable || !f.hasLog()) {
		return false, nil
	}
	f.seen, f.immutable = now, false
	f.generation++
	return true, f.closeWatcher()
}

func (f *sqliteFile) closeWatcher() error {
	watcher := f.watcher
	if f.watcher = nil; watcher == nil {
		return nil
	}
	return watcher.Close()
}

// Close is called when the pool closes.
func (f *sqliteFile) Close() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.generation++
	return f.closeWatcher()
}

// sqliteConn leaves the pool once its file has changed.
type sqliteConn struct {
	fullConn
	file       *sqliteFile
	generation int

	mutex  sync.Mutex
	handle uintptr // 0 once closed
}

// handleOf finds SQLite's own handle. The driver has no call that gives it, and
// itself interrupts a query only until its first row.
func handleOf(conn driver.Conn) uintptr {
	if field := reflect.Indirect(reflect.ValueOf(conn)).FieldByName("db"); field.Kind() == reflect.Uintptr {
		return uintptr(field.Uint())
	}
	return 0
}

func (c *sqliteConn) stop() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.handle != 0 {
		thread := libc.NewTLS()
		defer thread.Close()
		sqlite3.Xsqlite3_interrupt(thread, c.handle)
	}
}

func (c *sqliteConn) Close() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.handle = 0
	return c.fullConn.Close()
}

func (c *sqliteConn) IsValid() bool {
	c.file.mutex.Lock()
	defer c.file.mutex.Unlock()
	return c.generation == c.file.generation && c.fullConn.IsValid()
}

// followFile closes the idle connections to a SQLite file that has changed
// under them. All must go before a new one opens, as they share its log's index.
func (db *DB) followFile() error {
	if db.file == nil {
		return nil
	}
	changed, err := db.file.changed()
	if changed {
		db.pool.SetMaxIdleConns(0)
		db.pool.SetMaxIdleConns(db.options.MaxConnections)
	}
	return err
}
