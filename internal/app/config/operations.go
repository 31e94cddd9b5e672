package config

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"kpiserver/internal/ops/access"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/text/strictyaml"
)

// Auth says who may see what; see handlers.Auth.
type Auth struct {
	Users          string                  `yaml:"users"`
	Header         string                  `yaml:"header"`
	TrustedProxies strictyaml.List[string] `yaml:"trusted_proxies"`
	Admins         strictyaml.List[string] `yaml:"admins"`
	ShareKey       string                  `yaml:"share_key"`
}

// UnmarshalYAML refuses an empty users or header: a variable that happens to
// be empty must not open the server to all.
func (a *Auth) UnmarshalYAML(node *yaml.Node) error {
	type fieldsOnly Auth
	if err := node.Decode((*fieldsOnly)(a)); err != nil {
		return err
	}
	for pair := range slices.Chunk(node.Content, 2) {
		if key := pair[0].Value; (key == "users" || key == "header") && !a.HasLogins() {
			return fmt.Errorf("auth: %s is empty; fill it in, or remove it to serve without logins", key)
		}
	}
	return nil
}

// HasLogins reports whether requests need a login.
func (a Auth) HasLogins() bool { return a.Users != "" || a.Header != "" }

// Settings gives a in the form that the server takes.
func (a Auth) Settings() access.Settings {
	return access.Settings{Users: a.Users, Header: a.Header, TrustedProxies: a.TrustedProxies, Admins: a.Admins, ShareKey: a.ShareKey}
}

// TLS names two PEM files. With neither, the server speaks plain HTTP.
type TLS struct {
	Cert string `yaml:"cert"`
	Key  string `yaml:"key"`
}

// Validate wants both files or none.
func (t TLS) Validate() error {
	if (t.Cert == "") != (t.Key == "") {
		return errors.New("TLS needs a certificate and its key: tls.cert and tls.key, or --tls-cert and --tls-key")
	}
	return nil
}

// Log says what is logged, and how.
type Log struct {
	Format LogFormat `yaml:"format"`
	Level  LogLevel  `yaml:"level"`
}

// Logger adds the trace key to the lines of a request.
func (l Log) Logger(w io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: slog.Level(l.Level)}
	if l.Format == "json" {
		return trace.Logger(slog.New(slog.NewJSONHandler(w, options)))
	}
	return trace.Logger(slog.New(slog.NewTextHandler(w, options)))
}

// LogFormat is text or json.
type LogFormat string

// Set takes either word.
func (f *LogFormat) Set(text string) error {
	if text != "text" && text != "json" {
		return fmt.Errorf("%q is neither text nor json", text)
	}
	*f = LogFormat(text)
	return nil
}

// UnmarshalYAML calls Set.
func (f *LogFormat) UnmarshalYAML(node *yaml.Node) error { return f.Set(node.Value) }

func (f LogFormat) String() string { return string(f) }

// Type names the value in a flag's help.
func (LogFormat) Type() string { return "format" }

// LogLevel is the lowest level that is logged. Zero is info.
type LogLevel slog.Level

// Set takes a level's name.
func (l *LogLevel) Set(text string) error {
	if (*slog.Level)(l).UnmarshalText([]byte(text)) != nil {
		return fmt.Errorf("%q is not debug, info, warn or error", text)
	}
	return nil
}

// UnmarshalYAML calls Set.
func (l *LogLevel) UnmarshalYAML(node *yaml.Node) error { return l.Set(node.Value) }

func (l LogLevel) String() string { return strings.ToLower(slog.Level(l).String()) }

// Type names the value in a flag's help.
func (LogLevel) Type() string { return "level" }
