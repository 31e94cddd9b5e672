// Package config reads the configuration file. docs/configuration.md describes it.
package config

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/text/strictyaml"
)

// Config is every setting of a server.
type Config struct {
	Listen    string                    `yaml:"listen"`
	BaseURL   string                    `yaml:"base_url"`
	Timezone  Zone                      `yaml:"timezone"`
	WeekStart WeekStart                 `yaml:"week_start"`
	YearStart YearStart                 `yaml:"year_start"`
	Refresh   Duration                  `yaml:"refresh"`
	CacheSize Size                      `yaml:"cache_size"`
	Handlers  string                    `yaml:"handlers"` // a file; empty means the built-in table
	Fonts     strictyaml.List[string]   `yaml:"fonts"`
	Sources   []Source                  `yaml:"sources"`
	Metrics   map[string]MetricSettings `yaml:"metrics"`
	Boards    map[string]Board          `yaml:"boards"`
	Limits    Limits                    `yaml:"limits"`

	Auth        Auth                    `yaml:"auth"`
	TLS         TLS                     `yaml:"tls"`
	CORSOrigins strictyaml.List[string] `yaml:"cors_origins"`
	Log         Log                     `yaml:"log"`
}

// Default returns the settings that hold where nothing else is said.
func Default() Config {
	return Config{
		Listen: "127.0.0.1:8080", Timezone: Zone{Zone: facets.ZoneOf(time.UTC)},
		Refresh: Duration(time.Minute), CacheSize: 256_000_000, Log: Log{Format: "text"},
	}
}

// Load reads a file over the defaults. lookUp gives the values for ${NAME}.
func Load(path string, lookUp func(name string) (string, bool)) (Config, error) {
	c := Default()
	text, err := os.ReadFile(path)
	if err != nil {
		return c, fmt.Errorf("reading the configuration: %w", err)
	}
	err = strictyaml.Decode(text, &c, func(value string) (string, error) { return expand(value, lookUp) })
	if errors.Is(err, strictyaml.ErrEmpty) {
		return c, fmt.Errorf("%s: %w: it has no settings. If kpiserver inspect was to write it, that failed; run it again and read its message. "+
			"Otherwise add settings, such as sources: [{db: sqlite:kpi.db}], or leave out --config", path, err)
	}
	if err == nil {
		err = c.validate()
	}
	if err != nil {
		return c, fmt.Errorf("%s: %w", path, err)
	}
	c.resolvePaths(filepath.Dir(path))
	return c, nil
}

var variablePattern = regexp.MustCompile(`\$?\$\{\w+\}`)

// expand replaces ${NAME}, and reads $${NAME} as the text ${NAME}.
func expand(value string, lookUp func(string) (string, bool)) (expanded string, err error) {
	expanded = variablePattern.ReplaceAllStringFunc(value, func(match string) string {
		if strings.HasPrefix(match, "$$") {
			return match[1:]
		}
		name := match[2 : len(match)-1]
		value, found := lookUp(name)
		if !found {
			err = fmt.Errorf("the environment variable %s is not set", name)
		}
		return value
	})
	return expanded, err
}

func (c *Config) validate() error {
	if _, _, err := net.SplitHostPort(c.Listen); err != nil {
		return fmt.Errorf("listen is %q; write it as 127.0.0.1:8080, or as :8080 for all addresses", c.Listen)
	}
	for i, source := range c.Sources {
		if err := source.validate(); err != nil {
			return fmt.Errorf("source %d: %w", i+1, err)
		}
	}
	for key, settings := range c.Metrics {
		if err := settings.validate(); err != nil {
			return fmt.Errorf("metrics: %s: %w", key, err)
		}
	}
	if err := c.Auth.Settings().Validate(); err != nil {
		return fmt.Errorf("auth: %w", err)
	}
	return nil
}

func (c *Config) resolvePaths(folder string) {
	for _, path := range []*string{&c.Handlers, &c.Auth.Users, &c.TLS.Cert, &c.TLS.Key} {
		*path = within(folder, *path)
	}
	for i, font := range c.Fonts {
		c.Fonts[i] = within(folder, font)
	}
	for i := range c.Sources {
		c.Sources[i].resolvePaths(folder)
	}
}

func within(folder, path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
