package testdb

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

func startPostgreSQL() (*Server, error) {
	daemon, err := findProgram("postgres")
	if err != nil {
		return nil, err
	}
	installer, err := findProgram("initdb")
	if err != nil {
		return nil, err
	}
	s := &Server{login: "postgres://kpi:" + Password, home: "postgres", killSignal: "QUIT"}
	s.command = func() (*exec.Cmd, error) {
		// A zone other than UTC shows up any code that relies on the server's.
		command := exec.Command(daemon, "-D", "data", "-h", "127.0.0.1", "-p", strconv.Itoa(s.Port), "-k", "", "-F",
			"-c", "timezone=Asia/Kolkata", "-c", "dynamic_shared_memory_type=mmap")
		return command, runUnprivileged(command, s.folder)
	}
	return s, s.start(func() error {
		if err := os.WriteFile(filepath.Join(s.folder, "password"), []byte(Password), 0o644); err != nil {
			return err
		}
		command := exec.Command(installer, "-D", "data", "-U", "kpi", "-A", "md5", "--pwfile=password", "-E", "UTF8", "--locale=C", "--no-sync")
		if err := runUnprivileged(command, s.folder); err != nil {
			return err
		}
		return run(command)
	})
}
