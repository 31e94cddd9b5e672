package testdb

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"testing"
	"time"
)

const startTimeout = 2 * time.Minute

// Server is a database server on 127.0.0.1, with its data in a temporary folder.
type Server struct {
	Port int

	login, home string // of its URLs: up to the @, and the database that is always there
	folder      string
	command     func() (*exec.Cmd, error)
	killSignal  string // ends it at once

	process   *os.Process
	exited    chan error // gives the result of waiting for process
	paused    bool
	janitor   *exec.Cmd
	toJanitor io.WriteCloser
	databases atomic.Int64
}

// own starts a server that ends with the test.
func own(t testing.TB, start func() (*Server, error)) *Server {
	t.Helper()
	server := need(t, start)
	t.Cleanup(func() {
		if err := server.stop(); err != nil {
			t.Error(err)
		}
	})
	return server
}

// URL returns the URL of a database, for a user who may do anything.
func (s *Server) URL(database string) string {
	return fmt.Sprintf("%s@127.0.0.1:%d/%s", s.login, s.Port, database)
}

// NewDatabase returns the URL of a new empty database.
func (s *Server) NewDatabase(t testing.TB) string {
	t.Helper()
	name := fmt.Sprint("test", s.databases.Add(1))
	Exec(t, s.URL(s.home), "CREATE DATABASE "+name)
	return s.URL(name)
}

// Kill ends the server as a crash would.
func (s *Server) Kill(t testing.TB) {
	t.Helper()
	if err := s.kill(); err != nil {
		t.Fatal(err)
	}
}

// Restart starts the server again on the same port and data, after killing it
// if it runs, and returns when it answers.
func (s *Server) Restart(t testing.TB) {
	t.Helper()
	s.Kill(t)
	if err := s.launch(); err != nil {
		t.Fatal(err)
	}
}

// Pause stalls the server: connections stay open, and nothing answers.
func (s *Server) Pause(t testing.TB) {
	t.Helper()
	if s.paused {
		return
	}
	s.mustSignal(t, "STOP")
	if err := awaitStop(s.process); err != nil {
		t.Fatal(err)
	}
	s.paused = true
}

// Resume undoes Pause.
func (s *Server) Resume(t testing.TB) {
	t.Helper()
	s.mustSignal(t, "CONT")
	s.paused = false
}

func (s *Server) mustSignal(t testing.TB, name string) {
	t.Helper()
	if s.process == nil {
		t.Fatal("the server is not running")
	}
	if err := signal(s.process, name); err != nil {
		t.Fatal(err)
	}
}

// janitorScript outlives the tests however they end, even by a kill. It reads
// the server's current process id, or an empty line, until its input closes.
const janitorScript = `trap '' INT TERM HUP
while read -r line; do pid=$line; done
if [ -n "$pid" ]; then
  kill -s "$2" "$pid"
  for try in 1 2 3 4 5 6 7 8 9 10; do kill -0 "$pid" || break; sleep 0.1; done
fi
rm -rf "$1"`

// start makes the folder, has install fill it, and launches the server.
func (s *Server) start(install func() error) (err error) {
	if runtime.GOOS == "windows" {
		return fmt.Errorf("test servers on Windows: %w", errors.ErrUnsupported)
	}
	if s.folder, err = os.MkdirTemp("", "kpi-testdb-"); err != nil {
		return err
	}
	s.janitor = exec.Command("sh", "-c", janitorScript, "janitor", s.folder, s.killSignal)
	detach(s.janitor)
	if s.toJanitor, err = s.janitor.StdinPipe(); err == nil {
		err = s.janitor.Start()
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(s.folder))
	}
	if err := install(); err != nil {
		return errors.Join(err, s.stop())
	}
	for range 3 { // another program may take the port first
		if s.Port, err = freePort(); err == nil {
			err = s.launch()
		}
		if err == nil {
			return nil
		}
	}
	return errors.Join(err, s.stop())
}

func freePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	address, err := netip.ParseAddrPort(listener.Addr().String())
	return int(address.Port()), errors.Join(err, listener.Close())
}

func (s *Server) launch() error {
	command, err := s.command()
	if err != nil {
		return err
	}
	log, err := os.Create(filepath.Join(s.folder, "log"))
	if err != nil {
		return err
	}
	command.Stdout, command.Stderr = log, log
	if err := errors.Join(command.Start(), log.Close()); err != nil {
		return err
	}
	exited := make(chan error, 1)
	go func() { exited <- command.Wait() }()
	s.process, s.exited = command.Process, exited
	if _, err := fmt.Fprintln(s.toJanitor, s.process.Pid); err != nil {
		return errors.Join(err, s.kill())
	}
	for deadline := time.Now().Add(startTimeout); ; time.Sleep(20 * time.Millisecond) {
		if err = execute(s.URL(s.home)); err == nil {
			return nil
		}
		if len(exited) > 0 || time.Now().After(deadline) {
			output, readErr := os.ReadFile(log.Name())
			return errors.Join(fmt.Errorf("%s did not start: %w\n%s", command.Path, err, output), readErr, s.kill())
		}
	}
}

func (s *Server) kill() error {
	if s.process == nil {
		return nil
	}
	if err := signal(s.process, s.killSignal); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	ended := <-s.exited
	s.process, s.paused = nil, false
	if _, killed := errors.AsType[*exec.ExitError](ended); killed {
		ended = nil
	}
	_, err := fmt.Fprintln(s.toJanitor)
	return errors.Join(ended, err)
}

func (s *Server) stop() error { return errors.Join(s.kill(), s.toJanitor.Close(), s.janitor.Wait()) }

func run(command *exec.Cmd) error {
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command.Path, err, output)
	}
	return nil
}
