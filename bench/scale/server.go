package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"time"
)

// server is the real program, in a process of its own.
type server struct {
	url     string
	startUp time.Duration // until it answered
	command *exec.Cmd
	client  *http.Client
}

// withServer starts a server with empty caches, and ends it after use.
func withServer(ctx context.Context, binary string, args []string, use func(*server) error) (err error) {
	s := &server{client: &http.Client{Transport: &http.Transport{DisableCompression: true}}}
	s.command = exec.CommandContext(ctx, binary, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	output, err := s.command.StdoutPipe()
	if err != nil {
		return err
	}
	var complaints strings.Builder
	s.command.Stderr = &complaints
	start := time.Now()
	if err := s.command.Start(); err != nil {
		return err
	}
	defer func() {
		s.client.CloseIdleConnections()
		if err = errors.Join(err, s.command.Process.Signal(os.Interrupt), s.command.Wait()); err != nil {
			err = fmt.Errorf("%w\n%s", err, &complaints)
		}
	}()
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		return fmt.Errorf("the server did not start: %w", err)
	}
	s.url = strings.TrimRight(line[max(strings.Index(line, "http://"), 0):], "/\n")
	if _, err := s.get(ctx, "/-/ready", io.Discard); err != nil {
		return err
	}
	s.startUp = time.Since(start)
	return use(s)
}

// timing is from the sending of a request.
type timing struct{ firstByte, lastByte time.Duration }

func (s *server) get(ctx context.Context, path string, body io.Writer) (t timing, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.url+path, nil)
	if err != nil {
		return t, err
	}
	start := time.Now()
	response, err := s.client.Do(request)
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, response.Body.Close()) }()
	if response.StatusCode != http.StatusOK {
		reason, err := io.ReadAll(response.Body)
		return t, errors.Join(fmt.Errorf("GET %s: %s: %s", path, response.Status, reason), err)
	}
	if _, err := io.CopyN(body, response.Body, 1); err != nil {
		return t, err
	}
	t.firstByte = time.Since(start)
	_, err = io.Copy(body, response.Body)
	t.lastByte = time.Since(start)
	return t, err
}

// The fields of /proc/PID/status.
const (
	residentNow  = "VmRSS:"
	residentPeak = "VmHWM:"
)

func (s *server) megabytes(field string) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.command.Process.Pid))
	if err != nil {
		return 0, fmt.Errorf("measuring memory needs Linux: %w", err)
	}
	_, rest, _ := strings.Cut(string(status), field)
	var kibibytes float64
	_, err = fmt.Sscan(rest, &kibibytes)
	return kibibytes * 1024 / 1e6, err
}
