package database

import "errors"

// An ordinary connection keeps a file's log alive, so it is kept for the next
// statement only where the log would stay anyway: while another statement runs,
// or when a writer has left it behind. In that case each statement would otherwise
// index the log anew, and lock writers out meanwhile.

// idleConn is an ordinary connection between statements.
type idleConn struct {
	conn *sqliteConn
	file fileStamp // when it was last used
}

// begin counts a statement as running.
func (f *sqliteFile) begin() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.readers++
}

// takeIdle returns a connection to the file as it is now, or nil. Those to an
// earlier state of it are closed, as a new one would share their index of the log.
func (f *sqliteFile) takeIdle(file fileStamp) (*sqliteConn, error) {
	f.mutex.Lock()
	if last := len(f.idle) - 1; last >= 0 && f.idle[last].file == file {
		conn := f.idle[last].conn
		f.idle = f.idle[:last]
		f.mutex.Unlock()
		return conn, nil
	}
	outdated := f.takeAllIdle()
	f.mutex.Unlock()
	return nil, closeAll(outdated)
}

// end follows begin. It takes the statement's ordinary connection, if that is fit for another.
func (f *sqliteFile) end(used idleConn, indexedLog bool) error {
	f.mutex.Lock()
	f.readers--
	if used.conn != nil {
		f.idle = append(f.idle, used)
		f.keepIdle = f.keepIdle || indexedLog && f.mayHaveKeptLog()
	}
	var unwanted []idleConn
	if f.closed || f.readers == 0 && !f.keepIdle {
		unwanted = f.takeAllIdle()
	}
	f.mutex.Unlock()
	return closeAll(unwanted)
}

// takeAllIdle needs the mutex.
func (f *sqliteFile) takeAllIdle() []idleConn {
	idle := f.idle
	f.idle, f.keepIdle = nil, false
	return idle
}

func closeAll(idle []idleConn) error {
	var errs []error
	for _, one := range idle {
		errs = append(errs, one.conn.Close())
	}
	return errors.Join(errs...)
}
