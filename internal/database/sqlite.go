package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"time"
	"unsafe"

	"modernc.org/libc"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// sqliteLockPatience is how long a reader waits for a writer's lock.
const sqliteLockPatience = 30 * time.Second

var errFolder = errors.New("it is a folder, not a SQLite file")

// sqliteWriter makes connections that may create and change a file.
type sqliteWriter struct{ path string }

func (w sqliteWriter) Driver() driver.Driver { return &sqlite.Driver{} }

func (w sqliteWriter) Connect(ctx context.Context) (driver.Conn, error) {
	if info, err := os.Stat(w.path); err == nil && info.IsDir() {
		return nil, errFolder
	}
	if _, err := os.Stat(filepath.Dir(w.path)); err != nil {
		return nil, err
	}
	const aDay = "86400000" // a writer waits for the one before it
	conn, err := openSQLite(ctx, w.path, "mode=rwc&_pragma=busy_timeout("+aDay+")")
	if err != nil {
		return nil, err
	}
	if err := conn.readHeader(ctx); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

// sqliteConn is a connection with what the driver has no calls for.
type sqliteConn struct {
	fullConn
	prepared bool // see prepareToRead

	mutex  sync.Mutex
	handle uintptr // SQLite's own; 0 once closed
}

// openSQLite opens the file alone. SQLite turns to its log at the first read.
func openSQLite(ctx context.Context, path, options string) (*sqliteConn, error) {
	// Without _dqs=0, a misspelt quoted column would be read as a string.
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: options + "&_dqs=0"}
	connector, err := sqlite.NewConnector(uri.String())
	if err != nil {
		return nil, err
	}
	conn, err := connectFully(ctx, connector)
	if err != nil {
		return nil, err
	}
	handle := reflect.Indirect(reflect.ValueOf(conn)).FieldByName("db")
	if handle.Kind() != reflect.Uintptr {
		return nil, errors.Join(fmt.Errorf("the driver's %T has no handle", conn), conn.Close())
	}
	return &sqliteConn{fullConn: conn, handle: uintptr(handle.Uint())}, nil
}

func (c *sqliteConn) readHeader(ctx context.Context) error {
	_, err := firstRow(ctx, c, "PRAGMA schema_version")
	return err
}

// prepareToRead makes the first read of a new connection, and keeps its cache of
// pages small. Readers are often new, and filling new memory costs more than it saves.
func (c *sqliteConn) prepareToRead(ctx context.Context) error {
	if c.prepared {
		return nil
	}
	_, err := firstRow(ctx, c, "PRAGMA cache_size = -256")
	c.prepared = err == nil
	return err
}

// withHandle does nothing once the connection is closed.
func (c *sqliteConn) withHandle(use func(thread *libc.TLS, handle uintptr)) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.handle == 0 {
		return
	}
	thread := libc.NewTLS()
	defer thread.Close()
	use(thread, c.handle)
}

// stop interrupts the running statement. The driver does so only until its first row.
func (c *sqliteConn) stop() { c.withHandle(sqlite3.Xsqlite3_interrupt) }

// lockShared takes the lock that every reader of a SQLite file holds, for a
// connection that takes none by itself. It waits for a writer that is committing.
func (c *sqliteConn) lockShared(ctx context.Context) error {
	deadline := time.Now().Add(sqliteLockPatience)
	for {
		code := c.callLockMethod(unsafe.Offsetof(sqlite3.Tsqlite3_io_methods{}.FxLock), sqlite3.SQLITE_LOCK_SHARED)
		switch {
		case code == sqlite3.SQLITE_OK:
			return nil
		case code != sqlite3.SQLITE_BUSY:
			return fmt.Errorf("the file cannot be locked for reading (SQLite's code %d); keep it on a local disk", code)
		case time.Now().After(deadline):
			return fmt.Errorf("another program has kept the file locked for %s", sqliteLockPatience)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Millisecond):
		}
	}
}

func (c *sqliteConn) unlock() error {
	code := c.callLockMethod(unsafe.Offsetof(sqlite3.Tsqlite3_io_methods{}.FxUnlock), sqlite3.SQLITE_LOCK_NONE)
	if code != sqlite3.SQLITE_OK {
		return fmt.Errorf("the file cannot be unlocked (SQLite's code %d)", code)
	}
	return nil
}

// callLockMethod calls xLock or xUnlock of the main file, by its offset in
// sqlite3_io_methods. Locks must go through SQLite: closing a descriptor of our
// own would drop every POSIX lock that this process holds on the file.
func (c *sqliteConn) callLockMethod(offset uintptr, level int32) (code int32) {
	c.withHandle(func(thread *libc.TLS, handle uintptr) {
		const pointerSize = int(unsafe.Sizeof(handle))
		result := thread.Alloc(pointerSize)
		defer thread.Free(pointerSize)
		code = sqlite3.Xsqlite3_file_control(thread, handle, 0, sqlite3.SQLITE_FCNTL_FILE_POINTER, result)
		if code != sqlite3.SQLITE_OK {
			return
		}
		file := libc.AtomicLoadPUintptr(result)
		methods := libc.AtomicLoadPUintptr(file)
		pointer := libc.AtomicLoadPUintptr(methods + offset)
		// In the translated library, a C function pointer is a Go function value.
		method := *(*func(*libc.TLS, uintptr, int32) int32)(unsafe.Pointer(&pointer))
		code = method(thread, file, level)
	})
	return code
}

func (c *sqliteConn) Close() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.handle = 0
	return c.fullConn.Close()
}
