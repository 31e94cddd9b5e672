package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"kpiserver/bench/internal/rig"
)

const (
	refresh        = 5 * time.Second
	historyRefresh = 20 * time.Second
)

const configFormat = `refresh: %s
cache_size: %dMB
sources:
  - db: %q
  - db: %q
    recent: 7d
    history_refresh: %s
    tables:
      - table: orders
        time: {column: ordered_at, format: datetime}
        dimensions: [region, channel, customer]
        metrics: [amount]
        count: orders
`

// server is the running binary.
type server struct {
	*rig.Server
}

func start(ctx context.Context, o options, folder, shopURL string) (*server, error) {
	config := filepath.Join(folder, "kpiserver.yaml")
	text := fmt.Appendf(nil, configFormat, refresh, o.cacheMB, o.db, shopURL, historyRefresh)
	if err := os.WriteFile(config, text, 0o600); err != nil {
		return nil, err
	}
	running, err := rig.Start(ctx, o.binary, nil, "--config", config)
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
		goroutines: metrics.Sum("go_goroutines"), files: metrics.Sum("process_open_fds"), resident: metrics.Sum("process_resident_memory_bytes"),
		inUse: metrics.Sum(`kpiserver_pool_connections\{.*"in_use"\}`), idle: metrics.Sum(`kpiserver_pool_connections\{.*"idle"\}`),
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
// connections in its pools. SQLite keeps the file of a closed connection for the next.
func (s *server) settle(before state) (after state, err error) {
	const slack, connections, filesPerConnection = 4, 2 * 8, 3 // two sources
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		if after, err = s.measure(); err != nil {
			return after, err
		}
		if after.inUse == 0 && after.goroutines <= before.goroutines+after.idle+slack && after.files <= before.files+connections*filesPerConnection+slack {
			return after, nil
		}
	}
	return after, errors.New("goroutines, files or database connections have leaked")
}
