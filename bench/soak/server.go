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
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const refresh = 5 * time.Second

// server is the running binary.
type server struct {
	process *exec.Cmd
	url     string
	client  *http.Client
}

func start(o options, logPath string) (*server, error) {
	log, err := os.Create(logPath)
	if err != nil {
		return nil, err
	}
	process := exec.Command(o.binary, "serve", "--listen", "127.0.0.1:0", "--db", o.db,
		"--refresh", refresh.String(), "--cache-size", fmt.Sprint(o.cacheMB, "MB"))
	process.Stderr = log
	output, err := process.StdoutPipe()
	if err == nil {
		err = process.Start()
	}
	if err := errors.Join(err, log.Close()); err != nil {
		return nil, err
	}
	s := &server{process: process, client: &http.Client{Timeout: time.Minute, Transport: &http.Transport{}}}
	line, err := bufio.NewReader(output).ReadString('\n')
	if s.url = regexp.MustCompile(`http://[^/]+`).FindString(line); s.url == "" {
		said, readErr := os.ReadFile(logPath)
		return nil, errors.Join(fmt.Errorf("the server did not start: %s", said), err, readErr, s.stop())
	}
	return s, nil
}

// stop wants the server to drain and exit with status 0.
func (s *server) stop() error {
	if s.process.Process.Signal(syscall.SIGTERM) != nil {
		return errors.Join(s.process.Process.Kill(), s.process.Wait())
	}
	if err := s.process.Wait(); err != nil {
		return fmt.Errorf("the server did not stop cleanly: %w", err)
	}
	return nil
}

// state is what /-/metrics says of the process.
type state struct {
	goroutines, files, resident, inUse, idle float64
}

func (s *server) measure() (state, error) {
	response, err := s.client.Get(s.url + "/-/metrics")
	if err != nil {
		return state{}, err
	}
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return state{}, err
	}
	text := string(body)
	now := state{
		goroutines: figure(text, "go_goroutines"), files: figure(text, "process_open_fds"), resident: figure(text, "process_resident_memory_bytes"),
		inUse: figure(text, `kpiserver_pool_connections\{.*"in_use"\}`), idle: figure(text, `kpiserver_pool_connections\{.*"idle"\}`),
	}
	if now.goroutines == 0 || now.resident == 0 {
		return now, errors.New("/-/metrics lacks the figures of the process")
	}
	return now, nil
}

// figure returns the number after a name that starts a line, or 0.
func figure(text, name string) float64 {
	match := regexp.MustCompile(`(?m)^` + name + `\s+(\S+)`).FindStringSubmatch(text)
	if match == nil {
		return 0
	}
	number, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		return 0
	}
	return number
}

// watch returns the highest of each figure until ctx ends.
func (s *server) watch(ctx context.Context) (peak state) {
	for ; ctx.Err() == nil; time.Sleep(250 * time.Millisecond) {
		if now, err := s.measure(); err == nil {
			peak = state{
				goroutines: max(peak.goroutines, now.goroutines), files: max(peak.files, now.files),
				resident: max(peak.resident, now.resident), inUse: max(peak.inUse, now.inUse),
			}
		}
	}
	return peak
}

// peakResident is the kernel's own record, which no sample can miss. It is 0 off Linux.
func (s *server) peakResident() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Process.Pid))
	if err != nil {
		return 0
	}
	return figure(strings.ReplaceAll(string(status), "\t", " "), "VmHWM:") * 1024
}

// settle waits for the server to come back to where it began, but for the idle
// connections in its pool. SQLite keeps the file of a closed connection for the next.
func (s *server) settle(before state) (after state, err error) {
	const slack, poolSize, filesPerConnection = 4, 8, 3
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		if after, err = s.measure(); err != nil {
			return after, err
		}
		if after.inUse == 0 && after.goroutines <= before.goroutines+after.idle+slack && after.files <= before.files+poolSize*filesPerConnection+slack {
			return after, nil
		}
	}
	return after, errors.New("goroutines, files or database connections have leaked")
}
