package database

import (
	"context"
	"errors"
	"log/slog"
	"time"
)

// A writer that closes while its file is being read cannot remove its log, which
// would then damage the next file of that name. This file removes such a log.

// checkpointDelay lets a burst of writers pass. One that has no busy timeout
// would fail if it met the checkpoint's lock.
const checkpointDelay = 250 * time.Millisecond

// mayHaveKeptLog reports whether a writer has used the log since the file was
// first seen. A log that none has used may be another file's. It needs the mutex.
func (f *sqliteFile) mayHaveKeptLog() bool {
	return f.last.log.exists && f.last.log != f.firstLog && f.last.mayWriteBeside
}

// scheduleCheckpoint follows each statement.
func (f *sqliteFile) scheduleCheckpoint() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !f.closed && f.scheduled == nil && (f.keepIdle || f.mayHaveKeptLog()) {
		f.scheduled = time.AfterFunc(checkpointDelay, f.checkpointIfQuiet)
	}
}

func (f *sqliteFile) checkpointIfQuiet() {
	f.mutex.Lock()
	f.scheduled = nil
	f.mutex.Unlock()
	state, err := f.look()
	if err == nil && state.seen.Sub(time.Unix(0, state.log.modified)).Abs() < checkpointDelay {
		f.scheduleCheckpoint()
		return
	}
	f.checkpoint()
}

// checkpoint does what the writer would have done on closing. SQLite moves the
// log into the file and removes it, unless another connection is open.
func (f *sqliteFile) checkpoint() {
	f.mutex.Lock()
	state, kept := f.last, f.mayHaveKeptLog()
	idle := f.takeAllIdle()
	f.mutex.Unlock()

	var err error
	if kept {
		var writable *sqliteConn
		writable, err = f.joinLog(state)
		if writable != nil {
			idle = append(idle, idleConn{conn: writable}) // the last to close
		}
	}
	err = errors.Join(err, closeAll(idle))
	if err != nil {
		slog.Debug("removing a log that a writer left behind", "file", state.path, "error", err)
	}
}

// joinLog returns a connection that may write, to be closed even after an error.
// It touches the log only if the file is still the one that the log was seen with.
func (f *sqliteFile) joinLog(seen fileState) (*sqliteConn, error) {
	ctx := context.Background()
	conn, err := openSQLite(ctx, seen.path, "mode=rw&_pragma=query_only(1)")
	if err != nil {
		return nil, err
	}
	opened, err := f.look() // only now is it certain which file is open
	if err != nil || opened.file.identity != seen.file.identity || !opened.log.exists {
		return conn, err
	}
	return conn, conn.readHeader(ctx)
}

// Close is called when the pool has closed.
func (f *sqliteFile) Close() error {
	f.mutex.Lock()
	f.closed = true
	if f.scheduled != nil {
		f.scheduled.Stop()
	}
	f.mutex.Unlock()
	f.checkpoint()
	return nil
}
