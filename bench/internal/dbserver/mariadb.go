package dbserver

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"kpiserver/internal/database"
)

// StartMariaDB starts a server on the data in a folder, which it makes if need be.
// bufferPool is the memory for its pages, such as 4G.
func StartMariaDB(ctx context.Context, folder, bufferPool string) (*Server, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	data, socket := filepath.Join(folder, "data"), filepath.Join(folder, "socket")
	args := []string{"--no-defaults", "--datadir=" + data, "--tmpdir=" + folder, "--innodb-log-file-size=512M", "--innodb-doublewrite=0"}
	if os.Geteuid() == 0 {
		args = append(args, "--user=root")
	}
	installer := exec.CommandContext(ctx, "mariadb-install-db", append(args, "--skip-test-db", "--auth-root-authentication-method=normal")...)
	if err := install(installer, data); err != nil {
		return nil, err
	}

	daemon, err := exec.LookPath("mariadbd")
	if err != nil {
		daemon = "/usr/sbin/mariadbd"
	}
	command := exec.Command(daemon, append(args, "--skip-networking", "--socket="+socket,
		"--innodb-buffer-pool-size="+bufferPool, "--innodb-buffer-pool-load-at-startup=0", "--innodb-sort-buffer-size=64M",
		"--tmp-table-size=512M", "--max-heap-table-size=512M")...) // or a baseline's GROUP BY would go to disk
	s := &Server{Engine: database.MySQL, home: "mysql", stopSignal: syscall.SIGTERM}
	s.url = func(name string) string {
		return "mysql://root@localhost/" + name + "?socket=" + url.QueryEscape(socket)
	}
	if err := s.launch(ctx, command, filepath.Join(folder, "errors.log")); err != nil {
		return nil, err
	}
	return s, nil
}
