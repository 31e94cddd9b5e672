package app_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

// newYear2020 is where the data of these tests starts.
const newYear2020 = 1577836800 * kpi.OneSecond

// rain has, for each of hours, 1 at station a and 2 at station b.
func rain(hours int) servertest.Data {
	west := kpi.Group{Classification: "region", Key: "West"}
	data := servertest.Data{Metrics: []kpi.Metric{{Key: "rain"}, {Key: "confidential"}}, Members: []servertest.Member{{Group: west, Entity: "a"}}}
	for hour := range hours {
		for i, station := range []string{"a", "b"} {
			data.Measurements = append(data.Measurements,
				kpi.Measurement{Metric: "rain", Entity: station, Time: newYear2020 + kpi.Time(hour)*kpi.OneHour, Value: float64(i + 1), Weight: 1})
		}
	}
	return data
}

func writeUsers(t testing.TB, path string, names ...string) {
	t.Helper()
	var lines []byte
	for _, name := range names {
		hash, err := bcrypt.GenerateFromPassword([]byte(name+"-password"), bcrypt.MinCost)
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, name+":"+string(hash)+"\n"...)
	}
	if err := os.WriteFile(path, lines, 0o600); err != nil {
		t.Fatal(err)
	}
}

// logins has the admin ops and the users ann and bob, in the file that it returns.
func logins(t testing.TB) (servertest.Option, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "users")
	writeUsers(t, path, "ops", "ann", "bob")
	return func(o *app.Options) {
		o.Config.Auth = config.Auth{Users: path, Admins: []string{"ops"}, ShareKey: "a key that is long enough"}
	}, path
}

func basic(name, password string) []string {
	return []string{"Authorization", "Basic " + base64.StdEncoding.EncodeToString([]byte(name+":"+password))}
}

func as(name string) []string { return basic(name, name+"-password") }

func dev(o *app.Options) { o.Dev = true }

// logbook is a JSON log.
type logbook struct {
	mutex sync.Mutex
	lines bytes.Buffer
}

func (l *logbook) keep(o *app.Options) {
	o.Log = config.Log{Format: "json", Level: config.LogLevel(slog.LevelDebug)}.Logger(l)
}

func (l *logbook) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.lines.Write(line)
}

func (l *logbook) String() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.lines.String()
}

type logLine struct {
	Level, Msg, Trace, URL, User, Handler, Query, Source, Error string
	Parameters                                                  []string
	Status, Calls, Rows                                         int
	Shared                                                      bool
}

// of returns the lines of a request, whose own comes last.
func (l *logbook) of(t *testing.T, reply servertest.Response) (lines []logLine) {
	t.Helper()
	eventually(t, "the request is logged", func() bool {
		lines = nil
		for text := range strings.Lines(l.String()) {
			if line := decoded[logLine](t, text); line.Trace == reply.Header.Get("X-Request-Id") {
				lines = append(lines, line)
			}
		}
		return len(lines) > 0 && lines[len(lines)-1].Msg == "request"
	})
	return lines
}

func decoded[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %.300q", err, text)
	}
	return value
}

// eventually has a deadline only so that a failure ends.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it never came true that " + what)
		}
	}
}

func wantReply(t *testing.T, what string, reply servertest.Response, status int, texts ...string) {
	t.Helper()
	for _, text := range append(texts, "") {
		if reply.Status != status || !strings.Contains(reply.Body, text) {
			t.Errorf("%s gives %d %.300q, want %d with %q", what, reply.Status, reply.Body, status, text)
			return
		}
	}
}

func wantHeaders(t *testing.T, what string, reply servertest.Response, wanted map[string]string) {
	t.Helper()
	for name, value := range wanted {
		if got := strings.Join(reply.Header.Values(name), ", "); !strings.Contains(got, value) || value == "" && got != "" {
			t.Errorf("%s has %s: %q, want %q", what, name, got, value)
		}
	}
}

func wantNone(t *testing.T, what, text string, secrets ...string) {
	t.Helper()
	for _, secret := range secrets {
		if strings.Contains(text, secret) {
			t.Errorf("%s shows %q", what, secret)
		}
	}
}

// configured reads a configuration file.
func configured(t *testing.T, text string) servertest.Option {
	t.Helper()
	path := filepath.Join(t.TempDir(), "kpiserver.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := config.Load(path, os.LookupEnv)
	if err != nil {
		t.Fatal(err)
	}
	return func(o *app.Options) { o.Config = c }
}
