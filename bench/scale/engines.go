package main

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"kpiserver/internal/database"
)

// engine makes databases in a folder, where they stay.
type engine interface {
	// database returns the URL of a database, which it creates if need be.
	database(ctx context.Context, name string) (string, error)
	stop() error
}

func startEngine(ctx context.Context, name, folder string, s settings) (engine, error) {
	if name != "sqlite" && name != "mariadb" {
		return nil, fmt.Errorf("there is no engine %q; use sqlite or mariadb", name)
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	if name == "sqlite" {
		return sqlite{folder}, nil
	}
	return startMariaDB(ctx, folder, s.bufferPool)
}

type sqlite struct{ folder string }

func (s sqlite) database(_ context.Context, name string) (string, error) {
	return "sqlite:" + filepath.Join(s.folder, name+".db"), nil
}

func (sqlite) stop() error { return nil }

// mariaDB listens on a socket in its folder, and on no port.
type mariaDB struct {
	socket  string
	process *os.Process
	exited  chan error
}

func startMariaDB(ctx context.Context, folder, bufferPool string) (*mariaDB, error) {
	data, logFile := filepath.Join(folder, "data"), filepath.Join(folder, "errors.log")
	args := []string{"--no-defaults", "--datadir=" + data, "--tmpdir=" + folder, "--innodb-log-file-size=512M", "--innodb-doublewrite=0"}
	if os.Geteuid() == 0 {
		args = append(args, "--user=root")
	}
	if _, err := os.Stat(data); err != nil {
		install := exec.CommandContext(ctx, "mariadb-install-db", append(args, "--skip-test-db", "--auth-root-authentication-method=normal")...)
		if output, err := install.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("installing MariaDB's tables: %w\n%s", err, output)
		}
	}
	daemon, err := exec.LookPath("mariadbd")
	if err != nil {
		daemon = "/usr/sbin/mariadbd"
	}
	m := &mariaDB{socket: filepath.Join(folder, "socket"), exited: make(chan error, 1)}
	command := exec.Command(daemon, append(args, "--skip-networking", "--socket="+m.socket, "--log-error="+logFile,
		"--innodb-buffer-pool-size="+bufferPool, "--innodb-buffer-pool-load-at-startup=0",
		"--tmp-table-size=512M", "--max-heap-table-size=512M")...) // or the baseline's GROUP BY would go to disk
	if err := command.Start(); err != nil {
		return nil, err
	}
	m.process = command.Process
	go func() { m.exited <- command.Wait() }()
	for m.execute(ctx, "DO 1") != nil {
		select {
		case err := <-m.exited:
			return nil, errors.Join(fmt.Errorf("MariaDB did not start; see %s", logFile), err)
		case <-ctx.Done():
			return nil, errors.Join(ctx.Err(), m.stop())
		case <-time.After(100 * time.Millisecond):
		}
	}
	return m, nil
}

func (m *mariaDB) url(name string) string {
	return "mysql://root@localhost/" + name + "?socket=" + url.QueryEscape(m.socket)
}

func (m *mariaDB) execute(ctx context.Context, statement string) error {
	db, err := database.Open(ctx, m.url("mysql"), database.Options{Writable: true})
	if err != nil {
		return err
	}
	return errors.Join(db.Session(func(session *database.Session) error { return session.Do(ctx, "set_up", statement) }), db.Close())
}

func (m *mariaDB) database(ctx context.Context, name string) (string, error) {
	return m.url(name), m.execute(ctx, "CREATE DATABASE IF NOT EXISTS "+name)
}

func (m *mariaDB) stop() error { return errors.Join(m.process.Signal(syscall.SIGTERM), <-m.exited) }
