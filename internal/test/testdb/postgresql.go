package testdb

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// StartPostgreSQL starts a server that the test has to itself, and that ends
// with it. Each setting is NAME=VALUE.
func StartPostgreSQL(t testing.TB, settings ...string) *Server {
	t.Helper()
	return own(t, func() (*Server, error) { return startPostgreSQL(settings...) })
}

func startPostgreSQL(settings ...string) (*Server, error) {
	return startPostgreSQLWith(settings, "initdb", "-U", "kpi", "-A", "md5", "--pwfile=password", "-E", "UTF8", "--locale=C", "--no-sync")
}

// StartStandby starts a hot standby of a PostgreSQL server, which ends with the test.
func StartStandby(t testing.TB, primary *Server, settings ...string) *Server {
	t.Helper()
	return own(t, func() (*Server, error) {
		return startPostgreSQLWith(settings, "pg_basebackup", "-d", primary.URL(primary.home), "-R", "--checkpoint=fast", "--no-sync")
	})
}

// startPostgreSQLWith has a program fill the data folder.
func startPostgreSQLWith(settings []string, program string, programArgs ...string) (*Server, error) {
	daemon, err := findProgram("postgres")
	if err != nil {
		return nil, err
	}
	installer, err := findProgram(program)
	if err != nil {
		return nil, err
	}
	s := &Server{login: "postgres://kpi:" + Password, home: "postgres", killSignal: "QUIT"}
	s.command = func() (*exec.Cmd, error) {
		// A zone other than UTC shows up any code that relies on the server's.
		command := exec.Command(daemon, "-D", "data", "-h", "127.0.0.1", "-p", strconv.Itoa(s.Port), "-k", "", "-F",
			"-c", "timezone=Asia/Kolkata", "-c", "dynamic_shared_memory_type=mmap")
		for _, setting := range settings {
			command.Args = append(command.Args, "-c", setting)
		}
		return command, runUnprivileged(command, s.folder)
	}
	return s, s.start(func() error {
		if err := os.WriteFile(filepath.Join(s.folder, "password"), []byte(Password), 0o644); err != nil {
			return err
		}
		command := exec.Command(installer, append([]string{"-D", "data"}, programArgs...)...)
		if err := runUnprivileged(command, s.folder); err != nil {
			return err
		}
		return run(command)
	})
}

// StartPgBouncer puts PgBouncer before a database, with its defaults but for
// the mode and the number of connections. It returns the database's URL there.
func StartPgBouncer(t testing.TB, database, mode string, connections int) string {
	t.Helper()
	daemon := Program(t, "pgbouncer")
	behind, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	s := &Server{login: "postgres://kpi:" + Password, home: "postgres", killSignal: "KILL"}
	s.command = func() (*exec.Cmd, error) {
		settings := fmt.Sprintf("[databases]\n* = host=127.0.0.1 port=%s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %d\n"+
			"unix_socket_dir =\nauth_file = users\npool_mode = %s\ndefault_pool_size = %d\n", behind.Port(), s.Port, mode, connections)
		command := exec.Command(daemon, "pgbouncer.ini")
		return command, errors.Join(
			os.WriteFile(filepath.Join(s.folder, "pgbouncer.ini"), []byte(settings), 0o644),
			os.WriteFile(filepath.Join(s.folder, "users"), []byte(`"kpi" "`+Password+`"`+"\n"), 0o644),
			runUnprivileged(command, s.folder))
	}
	own(t, func() (*Server, error) { return s, s.start(func() error { return nil }) })
	return s.URL(strings.TrimPrefix(behind.Path, "/"))
}
