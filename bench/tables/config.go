package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"time"

	"go.yaml.in/yaml/v4"

	"kpiserver/bench/internal/rig"
)

// config is the text of a configuration file with one source.
type config []byte

// changes are what a part sets in a configuration. Zero leaves a setting as it is.
type changes struct {
	refresh, historyRefresh, timeout time.Duration
	recent                           bool              // as inspect writes it for a large table, whatever the size
	formulas                         map[string]string // by key
}

// The settings of the parts that wait for refreshes.
const (
	shortRefresh        = 2 * time.Second
	shortHistoryRefresh = 30 * time.Second
)

// inspect also leaves what the command wrote in a file, to serve by hand.
func (b *bench) inspect(ctx context.Context, url, fileName string) (config, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, b.binary, "inspect", "--db", url)
	command.Stderr = &complaint
	text, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("inspect: %w\n%s", err, &complaint)
	}
	return text, os.WriteFile(b.path(fileName), text, 0o600)
}

func (c config) with(changes changes) (config, error) {
	var file struct {
		Sources []struct {
			Recent         string               `yaml:"recent,omitempty"`
			Refresh        string               `yaml:"refresh,omitempty"`
			HistoryRefresh string               `yaml:"history_refresh,omitempty"`
			Rest           map[string]yaml.Node `yaml:",inline"`
		} `yaml:"sources"`
		Limits  map[string]string            `yaml:"limits,omitempty"`
		Metrics map[string]map[string]string `yaml:"metrics,omitempty"`
		Rest    map[string]yaml.Node         `yaml:",inline"`
	}
	if err := yaml.Unmarshal(c, &file); err != nil {
		return nil, err
	}
	if len(file.Sources) != 1 {
		return nil, fmt.Errorf("the configuration has %d sources, not one", len(file.Sources))
	}
	source := &file.Sources[0]
	if changes.recent && source.Recent == "" {
		source.Recent = "7d"
	}
	if changes.refresh > 0 {
		source.Refresh = changes.refresh.String()
	}
	if changes.historyRefresh > 0 {
		source.HistoryRefresh = changes.historyRefresh.String()
	}
	if changes.timeout > 0 {
		file.Limits = map[string]string{"timeout": changes.timeout.String()}
	}
	for key, formula := range changes.formulas {
		file.Metrics[key] = map[string]string{"formula": formula}
	}
	return yaml.Marshal(file)
}

// serve starts a server with empty caches, and ends it after work.
func (b *bench) serve(ctx context.Context, base config, changes changes, work func(*rig.Server) error) error {
	text, err := base.with(changes)
	if err != nil {
		return err
	}
	path := b.path("served.yaml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		return err
	}
	return rig.Use(ctx, b.binary, nil, []string{"--config", path}, work)
}
