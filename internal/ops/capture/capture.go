// Package capture keeps what a server's replies depend on besides its sources'
// answers: the calendar, the formulas, the notice, and the present of each request.
package capture

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
)

const (
	manifestName  = "capture.json"
	requestsName  = "requests.jsonl"
	formatVersion = 1
)

// Manifest describes a capture. It names no database.
type Manifest struct {
	Version  int       `json:"version"`
	Sources  int       `json:"sources"`
	Timezone string    `json:"timezone"`
	Notice   string    `json:"notice,omitempty"`
	Now      time.Time `json:"now"` // when the capture began

	WeekStart string `json:"week_start,omitempty"`
	YearStart string `json:"year_start,omitempty"`
	// Formulas has the settings of each as text, by its key and then by their names.
	Formulas map[string]map[string]string `json:"formulas,omitempty"`
}

// request is a line of requests.jsonl.
type request struct {
	URL string    `json:"url"`
	Now time.Time `json:"now"`
}

// urlOf is / for the overview and the menu, which are about no one metric.
func urlOf(r facets.Request) string {
	if r.Metric == "" {
		return "/"
	}
	r.Trace, r.Share = false, ""
	return r.URL()
}

// SourceFolder is where the calls to a source are, counted from 0.
func SourceFolder(folder string, source int) string {
	return filepath.Join(folder, fmt.Sprint("source-", source+1))
}

// Writer adds to a capture. It is safe for concurrent use.
type Writer struct {
	log      *slog.Logger
	mutex    sync.Mutex
	requests *os.File
}

// Create starts a capture in a new or empty folder, or goes on with the one there.
func Create(folder string, manifest Manifest, log *slog.Logger) (*Writer, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	hasManifest := slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return entry.Name() == manifestName })
	if !hasManifest && slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return !strings.HasPrefix(entry.Name(), ".") }) {
		return nil, fmt.Errorf("%s holds other files; name a new or empty folder, or an earlier capture", folder)
	}
	if hasManifest {
		if _, err := readManifest(folder); err != nil {
			return nil, err
		}
	}
	manifest.Version = formatVersion
	if err := writeManifest(folder, manifest); err != nil {
		return nil, err
	}
	requests, err := os.OpenFile(filepath.Join(folder, requestsName), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	return &Writer{log: log, requests: requests}, err
}

// writeManifest never lets another process see half a file.
func writeManifest(folder string, manifest Manifest) error {
	text, err := json.MarshalIndent(manifest, "", "  ")
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, ".unfinished-")
	if err != nil {
		return err
	}
	_, err = draft.Write(append(text, '\n'))
	err = errors.Join(err, draft.Close())
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	return os.Rename(draft.Name(), filepath.Join(folder, manifestName))
}

// Note returns a clock that notes what it says to each request.
func (w *Writer) Note(clock func(facets.Request) time.Time) func(facets.Request) time.Time {
	lines := json.NewEncoder(w.requests)
	lines.SetEscapeHTML(false)
	return func(r facets.Request) time.Time {
		now := clock(r).UTC()
		w.mutex.Lock()
		defer w.mutex.Unlock()
		if err := lines.Encode(request{URL: urlOf(r), Now: now}); err != nil {
			w.log.Error("saving the capture failed", "error", err)
		}
		return now
	}
}

// Close ends the capture.
func (w *Writer) Close() error { return w.requests.Close() }

// Capture is one that has been read.
type Capture struct {
	Manifest
	Zone         facets.Zone
	FirstWeekday kpi.WeekStart
	FirstMonth   kpi.YearStart
	presents     map[string]time.Time // by URL
	latest       time.Time
}

func readManifest(folder string) (manifest Manifest, err error) {
	path := filepath.Join(folder, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return manifest, fmt.Errorf("%s has no %s; name a folder that --capture has written", folder, manifestName)
	} else if err != nil {
		return manifest, err
	}
	if err := json.Unmarshal(text, &manifest); err != nil {
		return manifest, fmt.Errorf("%s: %w", path, err)
	}
	if manifest.Version != formatVersion {
		return manifest, fmt.Errorf("%s is of version %d, and this kpiserver reads version %d; use a newer one", path, manifest.Version, formatVersion)
	}
	return manifest, nil
}

// Open reads all but the calls.
func Open(folder string) (*Capture, error) {
	manifest, err := readManifest(folder)
	if err != nil {
		return nil, err
	}
	c := &Capture{Manifest: manifest, presents: map[string]time.Time{}, latest: manifest.Now}
	if err := c.readCalendar(); err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Join(folder, manifestName), err)
	}
	path := filepath.Join(folder, requestsName)
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	for lines := json.NewDecoder(bytes.NewReader(text)); ; {
		var r request
		if err := lines.Decode(&r); errors.Is(err, io.EOF) {
			return c, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: after line %d: %w", path, 1+bytes.Count(text[:lines.InputOffset()], []byte("\n")), err)
		}
		c.presents[r.URL], c.latest = r.Now, r.Now
	}
}

func (c *Capture) readCalendar() error {
	if err := c.Zone.UnmarshalText([]byte(c.Timezone)); err != nil {
		return fmt.Errorf("the timezone %q is %w", c.Timezone, err)
	}
	if err := c.FirstWeekday.UnmarshalText([]byte(cmp.Or(c.WeekStart, "monday"))); err != nil {
		return fmt.Errorf("the week_start %q is %w", c.WeekStart, err)
	}
	if err := c.FirstMonth.UnmarshalText([]byte(cmp.Or(c.YearStart, "january"))); err != nil {
		return fmt.Errorf("the year_start %q is %w", c.YearStart, err)
	}
	return nil
}

// Now is the time at which the URL was last captured or, for any other, that
// of the last request.
func (c *Capture) Now(r facets.Request) time.Time {
	if now, found := c.presents[urlOf(r)]; found {
		return now
	}
	return c.latest
}
