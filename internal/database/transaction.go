package database

import (
	"context"
	"errors"
	"time"
)

// Transact commits what change does, or undoes all of it. Its connection is
// closed when the session ends, which also resets whatever was set for it.
func (s *Session) Transact(ctx context.Context, change func() error) error {
	s.Discard() // closing rolls back
	begin := "BEGIN"
	switch s.db.Engine {
	case SQLite:
		begin = "BEGIN IMMEDIATE"
	case PostgreSQL:
		begin = postgresBegin("", s.db.options.Timeout)
	}
	if err := s.Do(ctx, "begin", begin); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	// Behind a pooler, a prepared statement would otherwise stay for the next client.
	if err := errors.Join(ctx.Err(), s.closePrepared()); err != nil {
		return err
	}
	// An interrupted commit would leave the outcome unknown.
	committing, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Hour)
	defer cancel()
	return s.Do(committing, "commit", "COMMIT")
}
