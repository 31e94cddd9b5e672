package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"modernc.org/sqlite"
)

// sqliteFile follows whichever file is at a path now, and makes readers of it.
// It is safe for concurrent use.
type sqliteFile struct {
	path string

	mutex     sync.Mutex  // guards the rest
	last      fileState   // at the latest look that found the file sound
	firstLog  logStamp    // when that file was first seen
	scheduled *time.Timer // for the checkpoint; nil if none is due
	readers   int         // the statements that are running
	idle      []idleConn  // see sqliteidle.go
	keepIdle  bool        // until the checkpoint
	closed    bool
}

// fileState is a SQLite file and the files beside it, at one time.
type fileState struct {
	path string // with links followed, which is where SQLite looks for the log
	seen time.Time
	file fileStamp
	log  logStamp
	// folderModified is when a file last came into the folder or left it, in Unix nanoseconds.
	folderModified int64

	hasIndex, hasJournal bool
	indexed              time.Time // when the log's index was last built or extended
	// mayWriteBeside says that a file which SQLite made here would belong to the database's owner.
	mayWriteBeside bool
}

// fileStamp changes when a file is written or replaced. Times are in Unix nanoseconds.
type fileStamp struct {
	identity [2]uint64 // device and inode; zero where the system has none
	size     int64
	modified int64
	changed  int64 // also by a rename, and no program can set it back
}

// logStamp changes when a write-ahead log is written.
type logStamp struct {
	exists   bool
	size     int64
	modified int64
	salt     [8]byte // drawn at random whenever the log starts afresh
}

// needsSQLite reports whether the file alone may be incomplete, or about to change.
func (s fileState) needsSQLite() bool {
	return s.log.size > 0 || s.log.exists && s.hasIndex || s.hasJournal
}

// fileClockTick is longer than the step in which file times advance.
const fileClockTick = 20 * time.Millisecond

// settledStamp is zero while the file is so new that a further write could leave its stamp the same.
func (s fileState) settledStamp() fileStamp {
	tick := fileClockTick
	if s.file.changed%int64(time.Second) == 0 { // a file system that counts whole seconds, or pairs of them
		tick = 2 * time.Second
	}
	if s.seen.Sub(time.Unix(0, s.file.changed)) < tick {
		return fileStamp{}
	}
	return s.file
}

func (f *sqliteFile) Driver() driver.Driver { return &sqlite.Driver{} }

func (f *sqliteFile) Connect(context.Context) (driver.Conn, error) {
	return &sqliteReader{file: f}, nil
}

// look refuses a file that has taken the place of another whose log is still
// there. SQLite pairs the two by name, and would mix the old pages with the new.
func (f *sqliteFile) look() (fileState, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	state, err := readFileState(f.path)
	if err != nil {
		return fileState{}, err
	}
	if state.path == f.last.path && state.file.identity == f.last.file.identity {
		f.last = state
		return state, nil
	}
	if state.path == f.last.path && state.hasLogOf(f.last) {
		f.last.log = state.log
		return fileState{}, fmt.Errorf("the file was replaced while the old one had a log, and opening it now would damage it; "+
			"stop its writers, move %s-wal and %[1]s-shm away, and keep them. If the log is the new file's own, restart kpiserver instead. "+
			"To swap safely, run sqlite3 %[1]s \".restore NEW\"", state.path)
	}
	f.last, f.firstLog = state, state.log
	return state, nil
}

// hasLogOf reports whether the log was seen with the file before, or was last
// written before the present file arrived.
func (s fileState) hasLogOf(replaced fileState) bool {
	if s.log.size == 0 {
		return false
	}
	unwrittenSinceArrival := s.file.modified < s.file.changed
	return replaced.log.size > 0 && s.log.salt == replaced.log.salt || unwrittenSinceArrival && s.log.modified <= s.latestArrival()
}

// latestArrival bounds when the file was renamed to its place. A chmod changes
// the file's time as a rename does, but not the folder's.
func (s fileState) latestArrival() int64 {
	if s.folderModified < s.file.changed {
		return s.folderModified - 1 // a log that is made and written at once has the folder's time
	}
	return s.file.changed
}

// readFileState reads the log first, so that a new file's log is never noted for the old file.
func readFileState(path string) (fileState, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if missing, ok := errors.AsType[*fs.PathError](err); ok {
		return fileState{}, &fs.PathError{Op: "open", Path: path, Err: missing.Err}
	} else if err != nil {
		return fileState{}, err
	}
	state := fileState{path: resolved, seen: time.Now()}
	state.log, err = readLogStamp(resolved + "-wal")
	if err != nil {
		return fileState{}, fmt.Errorf("%w; this user must be able to read the file's log", err)
	}
	if state.log.exists {
		if index, err := os.Lstat(resolved + "-shm"); err == nil {
			state.hasIndex, state.indexed = true, index.ModTime()
		}
	}
	journal, err := os.Lstat(resolved + "-journal")
	state.hasJournal = err == nil && journal.Size() > 0
	state.file, state.mayWriteBeside, err = stampFile(resolved)
	if err != nil {
		return fileState{}, err
	}
	folder, err := os.Stat(filepath.Dir(resolved))
	if err != nil {
		return fileState{}, err
	}
	state.folderModified = folder.ModTime().UnixNano()
	return state, nil
}

// readLogStamp may open the log, as SQLite holds no lock on that file.
func readLogStamp(path string) (_ logStamp, err error) {
	log, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return logStamp{}, nil
	} else if err != nil {
		return logStamp{}, err
	}
	defer func() { err = errors.Join(err, log.Close()) }()
	info, err := log.Stat()
	if err != nil {
		return logStamp{}, err
	}
	const saltOffset = 16
	stamp := logStamp{exists: true, size: info.Size(), modified: info.ModTime().UnixNano()}
	if _, err := log.ReadAt(stamp.salt[:], saltOffset); err != nil && !errors.Is(err, io.EOF) {
		return logStamp{}, err
	}
	return stamp, nil
}

// version is empty while the stamps could miss a change.
func (f *sqliteFile) version() (string, error) {
	state, err := f.look()
	if err == nil && state.settledStamp() != state.file {
		time.Sleep(fileClockTick)
		state, err = f.look()
	}
	// A commit shows only after its log has been written and synced.
	const longestSync = 30 * time.Second
	committing := state.log.size > 0 && state.seen.Sub(time.Unix(0, state.log.modified)) < longestSync
	if err != nil || committing || state.settledStamp() != state.file {
		return "", err
	}
	if state.log.size == 0 {
		return fmt.Sprint(state.file), nil
	}
	return fmt.Sprint(state.file, state.log), nil
}
