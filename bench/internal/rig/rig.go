// Package rig builds, starts and measures the real program for the benchmarks.
// It reads /proc, so it needs Linux.
package rig

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// Build compiles kpiserver into a folder and returns the program's path.
func Build(ctx context.Context, folder string) (string, error) {
	program := filepath.Join(folder, "kpiserver")
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", program, "kpiserver/cmd/kpiserver").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building kpiserver (run this in the repository): %w\n%s", err, output)
	}
	return program, nil
}

// Server is a running kpiserver on a loopback port.
type Server struct {
	URL     string
	Startup time.Duration // until it said that it was ready
	command *exec.Cmd
	log     string // a file, which costs the server less than a pipe
	client  *http.Client
}

// Start runs "serve" with the arguments and with more variables, and waits until it is ready.
func Start(ctx context.Context, program string, variables []string, args ...string) (*Server, error) {
	command := exec.CommandContext(ctx, program, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	command.Env = append(os.Environ(), variables...)
	log, err := os.Create(filepath.Join(os.TempDir(), fmt.Sprintf("kpiserver-bench-%d.log", os.Getpid())))
	if err != nil {
		return nil, err
	}
	command.Stderr = log
	output, err := command.StdoutPipe()
	began := time.Now()
	if err == nil {
		err = command.Start()
	}
	if err := errors.Join(err, log.Close()); err != nil {
		return nil, err
	}
	s := &Server{command: command, log: log.Name(), client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 256, DisableCompression: true}}}
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		said, readErr := os.ReadFile(log.Name())
		return nil, errors.Join(fmt.Errorf("kpiserver did not start: %s", said), readErr, command.Wait(), os.Remove(s.log))
	}
	s.URL = regexp.MustCompile(`http://[\d.:]+`).FindString(line)
	if _, _, err := s.Get("/-/ready"); err != nil {
		return nil, errors.Join(err, s.Stop())
	}
	s.Startup = time.Since(began)
	return s, nil
}

// Stop ends the server as an operator would.
func (s *Server) Stop() error {
	s.client.CloseIdleConnections()
	return errors.Join(s.command.Process.Signal(os.Interrupt), s.command.Wait(), os.Remove(s.log))
}

// Use starts a server with empty caches, and ends it after work.
func Use(ctx context.Context, program string, variables, args []string, work func(*Server) error) error {
	server, err := Start(ctx, program, variables, args...)
	if err != nil {
		return err
	}
	return errors.Join(work(server), server.Stop())
}

// Transfer is timed from the sending of a request.
type Transfer struct {
	FirstByte, LastByte time.Duration
	Size                int64
}

// StatusError is a reply other than a 200.
type StatusError struct {
	Path   string
	Status int
	Header http.Header
	Body   []byte
}

func (e *StatusError) Error() string {
	return fmt.Sprintf("GET %s: status %d: %.300q", e.Path, e.Status, e.Body)
}

// Fetch copies a reply to w. Any status but 200 is a [StatusError].
func (s *Server) Fetch(path string, w io.Writer) (t Transfer, err error) {
	began := time.Now()
	response, err := s.client.Get(s.URL + path)
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, response.Body.Close()) }()
	if response.StatusCode != http.StatusOK {
		reason, err := io.ReadAll(response.Body)
		return t, errors.Join(&StatusError{Path: path, Status: response.StatusCode, Header: response.Header, Body: reason}, err)
	}
	if _, err := io.CopyN(w, response.Body, 1); err != nil {
		return t, err
	}
	t.FirstByte = time.Since(began)
	rest, err := io.Copy(w, response.Body)
	t.LastByte, t.Size = time.Since(began), 1+rest
	return t, err
}

// Get reads a whole reply, and says how long that took.
func (s *Server) Get(path string) (took time.Duration, size int64, err error) {
	t, err := s.Fetch(path, io.Discard)
	return t.LastByte, t.Size, err
}

// Resident returns the server's resident memory and its peak, in bytes.
func (s *Server) Resident() (now, peak int64, err error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.command.Process.Pid))
	found := regexp.MustCompile(`VmHWM:\s*(\d+) kB\nVmRSS:\s*(\d+) kB`).FindSubmatch(status)
	if found == nil {
		return 0, 0, errors.Join(errors.New("the process's status has no memory figures"), err)
	}
	peak, peakErr := strconv.ParseInt(string(found[1]), 10, 64)
	now, nowErr := strconv.ParseInt(string(found[2]), 10, 64)
	return now << 10, peak << 10, errors.Join(peakErr, nowErr)
}

// Median takes at least one time.
func Median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// Percentile takes at least one time.
func Percentile(times []time.Duration, percent int) time.Duration {
	return slices.Sorted(slices.Values(times))[(len(times)-1)*percent/100]
}

// Millis writes a time with three significant digits, or more from 1000 ms on.
func Millis(d time.Duration) string {
	ms := d.Seconds() * 1000
	if ms >= 100 {
		return fmt.Sprintf("%.0f ms", ms)
	}
	return fmt.Sprintf("%.3g ms", ms)
}
