package dbserver

import (
	"context"
	"errors"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"

	"kpiserver/internal/database"
)

// StartPostgreSQL starts a server on the data in a folder, which it makes if need be.
// Under root it runs as nobody, who must be able to reach the folder.
func StartPostgreSQL(ctx context.Context, folder string) (*Server, error) {
	programs, err := postgreSQLPrograms()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	data := filepath.Join(folder, "data")
	installer := exec.CommandContext(ctx, filepath.Join(programs, "initdb"),
		"-D", data, "-U", "kpi", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync")
	command := exec.Command(filepath.Join(programs, "postgres"), "-D", data, "-h", "", "-k", folder, "-p", "5432",
		"-c", "shared_buffers=1GB", "-c", "work_mem=256MB", "-c", "maintenance_work_mem=1GB",
		"-c", "wal_level=minimal", "-c", "max_wal_senders=0") // so that a new table is written once
	if err := runUnprivileged(folder, installer, command); err != nil {
		return nil, err
	}
	if err := install(installer, data); err != nil {
		return nil, err
	}

	s := &Server{Engine: database.PostgreSQL, home: "postgres", stopSignal: os.Interrupt}
	s.url = func(name string) string {
		return "postgres://kpi@/" + name + "?port=5432&host=" + url.QueryEscape(folder)
	}
	if err := s.launch(ctx, command, filepath.Join(folder, "errors.log")); err != nil {
		return nil, err
	}
	return s, nil
}

// postgreSQLPrograms returns the folder of initdb, which Debian keeps out of PATH.
func postgreSQLPrograms() (string, error) {
	if program, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(program), nil
	}
	found, err := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		return "", errors.Join(errors.New("initdb is not in PATH; install PostgreSQL"), err)
	}
	return filepath.Dir(found[len(found)-1]), nil
}
