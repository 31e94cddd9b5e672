package database

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"kpiserver/dao"
)

var errFileChanged = fmt.Errorf("%w: the file changed while it was being read", dao.ErrInterrupted)

// sqliteReader is a pooled connection that leaves a file as it found it.
//
// An ordinary reader of a file in WAL mode makes a log that its owner may be
// unable to write, and keeps a writer's log alive for as long as it is open.
// This one holds no lock between statements, and makes no file. Where there is
// no log, it reads the file directly. Where there is one, it borrows an ordinary
// connection for the statement.
type sqliteReader struct {
	fullConn // the one that the present statement runs on
	file     *sqliteFile

	direct  *sqliteConn // ignores logs and locks, so it is guarded here; nil until needed
	cached  fileStamp   // what direct's pages were read from; zero if that cannot be told
	running atomic.Pointer[sqliteConn]
}

// guard runs one statement under the file's shared lock. The lock keeps a writer
// from changing a file that has no log, and from removing a log that is there.
func (r *sqliteReader) guard(ctx context.Context, execute execution) (rows int64, err error) {
	before, err := r.lock(ctx)
	if err != nil {
		return 0, unavailable(err)
	}
	r.file.begin()
	var after fileState // zero unless the statement went well
	defer func() {      // also after a panic, or the writer would wait for ever
		if releaseErr := r.release(before, after); releaseErr != nil {
			err = errors.Join(err, releaseErr)
		}
	}()
	err = r.choose(ctx, before)
	if err != nil {
		err = unavailable(err)
	} else {
		rows, err = execute()
	}
	if _, passed := errors.AsType[passedError](err); passed {
		return rows, err
	}

	// A writer that came meanwhile has a log now, but may have moved it into the file.
	now, lookErr := r.file.look()
	replaced := lookErr != nil || now.file.identity != before.file.identity
	if replaced || !before.needsSQLite() && now.file != before.file {
		return rows, errFileChanged
	}
	if err == nil && ctx.Err() == nil {
		after = now
	}
	return rows, err
}

// lock leaves direct open on the file that is at the path now, and locked.
func (r *sqliteReader) lock(ctx context.Context) (fileState, error) {
	for ctx.Err() == nil {
		state, err := r.file.look()
		if err != nil {
			return fileState{}, err
		}
		isNew := r.direct == nil || r.cached != state.file
		if isNew {
			if err := r.reopen(ctx, state.path); err != nil {
				return fileState{}, err
			}
		}
		if err := r.direct.lockShared(ctx); err != nil {
			return fileState{}, err
		}
		locked, err := r.file.look()
		if err == nil && (locked.file == state.file || isNew && locked.file.identity == state.file.identity) {
			r.cached = locked.settledStamp()
			return locked, nil
		}
		if err := errors.Join(err, r.Close()); err != nil {
			return fileState{}, err
		}
	}
	return fileState{}, ctx.Err()
}

func (r *sqliteReader) reopen(ctx context.Context, path string) (err error) {
	if err := r.Close(); err != nil {
		return err
	}
	r.cached = fileStamp{}
	r.direct, err = openSQLite(ctx, path, "mode=ro&immutable=1&_pragma=query_only(1)")
	return err
}

// choose picks the connection for a statement.
func (r *sqliteReader) choose(ctx context.Context, state fileState) error {
	if !state.needsSQLite() {
		r.use(r.direct)
		return r.direct.prepareToRead(ctx)
	}
	if state.log.size > 0 && !state.hasIndex && !state.mayWriteBeside {
		return fmt.Errorf("its log %s-wal has no index, and one made by this user would lock the file's owner out; "+
			`as that owner, run sqlite3 %[1]s "PRAGMA wal_checkpoint"`, state.path)
	}
	ordinary, err := r.file.takeIdle(state.file)
	if err == nil && ordinary == nil {
		options := fmt.Sprintf("mode=ro&_pragma=busy_timeout(%d)&_pragma=query_only(1)", sqliteLockPatience.Milliseconds())
		ordinary, err = openSQLite(ctx, state.path, options)
	}
	if err != nil {
		return err
	}
	r.use(ordinary)
	if !state.log.exists {
		// SQLite takes the lock itself. Holding it twice would stall a writer that waits for readers to leave.
		if err := r.direct.unlock(); err != nil {
			return err
		}
	}
	if err := ordinary.prepareToRead(ctx); interrupted(err) {
		return fmt.Errorf("%w: %s", dao.ErrInterrupted, err.Error())
	} else if err != nil {
		return fmt.Errorf("%w; this user must be able to read %s and the files beside it that start with its name, "+
			"and after a writer's crash the file's owner must open it once", err, state.path)
	}
	return nil
}

func (r *sqliteReader) use(conn *sqliteConn) {
	r.fullConn = conn
	r.running.Store(conn)
}

// release lets go of the file after a statement.
func (r *sqliteReader) release(before, after fileState) error {
	var reusable idleConn
	var closeErr, unlockErr error
	if used := r.running.Swap(nil); used != nil && used != r.direct {
		if after.file == before.file && after.log.exists {
			reusable = idleConn{conn: used, file: after.file}
		} else {
			closeErr = used.Close()
		}
	}
	indexedLog := before.hasIndex && !after.indexed.Equal(before.indexed)
	endErr := r.file.end(reusable, indexedLog)
	if r.direct != nil {
		unlockErr = r.direct.unlock()
	}
	r.file.scheduleCheckpoint()
	return errors.Join(closeErr, endErr, unlockErr)
}

func (r *sqliteReader) stop() {
	if conn := r.running.Load(); conn != nil {
		conn.stop()
	}
}

func (r *sqliteReader) Ping(ctx context.Context) error {
	_, err := r.guard(ctx, func() (int64, error) { return 0, r.running.Load().readHeader(ctx) })
	return err
}

func (r *sqliteReader) ResetSession(context.Context) error { return nil }

func (r *sqliteReader) IsValid() bool { return true }

// Close leaves the reader fit for another statement, which opens the file again.
func (r *sqliteReader) Close() error {
	direct := r.direct
	if direct == nil {
		return nil
	}
	r.direct = nil
	r.running.CompareAndSwap(direct, nil)
	return direct.Close()
}
