package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"kpiserver/bench/internal/rig"
)

const refresh = 5 * time.Second

// server is the running binary.
type server struct {
	*rig.Server
}

func start(ctx context.Context, o options) (*server, error) {
	running, err := rig.Start(ctx, o.binary, nil, "--db", o.db, "--refresh", refresh.String(), "--cache-size", fmt.Sprint(o.cacheMB, "MB"))
	return &server{running}, err
}

// state is what /-/metrics says of the process.
type state struct {
	goroutines, files, resident, inUse, idle float64
}

func (s *server) measure() (state, error) {
	metrics, err := s.Metrics()
	if err != nil {
		return state{}, err
	}
	now := state{
		goroutines: metrics.Value("go_goroutines"), files: metrics.Value("process_open_fds"), resident: metrics.Value("process_resident_memory_bytes"),
		inUse: metrics.Value(`kpiserver_pool_connections\{.*"in_use"\}`), idle: metrics.Value(`kpiserver_pool_connections\{.*"idle"\}`),
	}
	if now.goroutines == 0 || now.resident == 0 {
		return now, errors.New("/-/metrics lacks the figures of the process")
	}
	return now, nil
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
