// Package dbserver runs database servers for the benchmarks. Each keeps its data
// in a folder, and listens on a socket there and on no port.
package dbserver

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"time"

	"kpiserver/internal/database"
)

// Server is a running MariaDB or PostgreSQL.
type Server struct {
	Engine database.Engine

	url        func(name string) string
	home       string // the database that is always there
	stopSignal os.Signal
	process    *os.Process
	exited     chan error
}

// URL returns the URL of a database, for a user who may do anything.
func (s *Server) URL(name string) string { return s.url(name) }

// Execute runs statements that are about no single database, such as CREATE DATABASE.
func (s *Server) Execute(ctx context.Context, statements ...string) error {
	db, err := database.Open(ctx, s.url(s.home), database.Options{Writable: true})
	if err != nil {
		return err
	}
	return errors.Join(Execute(ctx, db, statements...), db.Close())
}

// Stop shuts the server down cleanly, so that its data can be used again.
func (s *Server) Stop() error {
	// A terminal's Ctrl-C may have stopped it already.
	if err := s.process.Signal(s.stopSignal); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	return <-s.exited
}

// Execute runs statements on one connection, until one fails.
func Execute(ctx context.Context, db *database.DB, statements ...string) error {
	return db.Session(func(session *database.Session) error { return session.Do(ctx, "set_up", statements...) })
}

// launch returns when the server answers.
func (s *Server) launch(ctx context.Context, command *exec.Cmd, logFile string) error {
	log, err := os.Create(logFile)
	if err != nil {
		return err
	}
	command.Stdout, command.Stderr = log, log
	if err := errors.Join(command.Start(), log.Close()); err != nil {
		return err
	}
	s.process = command.Process
	s.exited = make(chan error, 1)
	go func() { s.exited <- command.Wait() }()

	for s.Execute(ctx) != nil {
		select {
		case err := <-s.exited:
			said, readErr := os.ReadFile(logFile)
			return errors.Join(fmt.Errorf("%s did not start:\n%s", command.Path, said), err, readErr)
		case <-ctx.Done():
			return errors.Join(ctx.Err(), s.Stop())
		case <-time.After(100 * time.Millisecond):
		}
	}
	return nil
}

// install runs the command that makes a data folder, unless that is there.
func install(command *exec.Cmd, data string) error {
	if _, err := os.Stat(data); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command.Path, err, output)
	}
	return nil
}
