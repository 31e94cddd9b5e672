package testdb

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// StartMariaDB starts a server that the test has to itself, and that ends with
// it. The arguments are given to mariadbd after the usual ones.
func StartMariaDB(t testing.TB, extraArgs ...string) *Server {
	t.Helper()
	return own(t, func() (*Server, error) { return startMariaDB(extraArgs) })
}

func startMariaDB(extraArgs []string) (*Server, error) {
	daemon, err := findProgram("mariadbd")
	if err != nil {
		return nil, err
	}
	installer, err := findProgram("mariadb-install-db")
	if err != nil {
		return nil, err
	}
	s := &Server{login: "mysql://kpi:" + Password, home: "mysql", killSignal: "KILL"}
	common := func() []string {
		args := []string{"--no-defaults", "--datadir=" + filepath.Join(s.folder, "data"), "--tmpdir=" + s.folder,
			"--innodb-log-file-size=64M", "--innodb-flush-log-at-trx-commit=2", "--innodb-doublewrite=0",
			"--innodb-file-per-table=0", "--debug-no-sync", "--skip-name-resolve"}
		if os.Geteuid() == 0 {
			args = append(args, "--user=root")
		}
		return args
	}
	s.command = func() (*exec.Cmd, error) {
		users := filepath.Join(s.folder, "users.sql")
		// A zone other than UTC shows up any code that relies on the server's.
		args := slices.Concat(common(), []string{"--bind-address=127.0.0.1", fmt.Sprint("--port=", s.Port),
			"--socket=" + filepath.Join(s.folder, "socket"), "--init-file=" + users, "--default-time-zone=+05:30",
			"--character-set-server=utf8mb4"}, extraArgs)
		return exec.Command(daemon, args...), os.WriteFile(users,
			[]byte("GRANT ALL ON *.* TO kpi@'127.0.0.1' IDENTIFIED BY '"+Password+"' WITH GRANT OPTION;\n"), 0o600)
	}
	return s, s.start(func() error { return run(exec.Command(installer, append(common(), "--skip-test-db")...)) })
}
