package scratch

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// Files is a source that reads its files again when they have changed. If
// they then cannot be read, it keeps the last good data.
type Files struct {
	paths  []string
	load   func() (*Database, error)
	log    *slog.Logger
	loaded atomic.Pointer[loaded]

	mutex sync.Mutex // guards tried, and lets one reload run at a time
	tried string     // the stamp of the files when they were last read
}

// loaded is the open databases between two reloads.
type loaded struct {
	current  *Database
	previous *Database // stays open for the queries that began on it; nil at first
	reloads  int
}

// Watch reads the files through source. Later readings go on until ctx ends,
// however long they take.
func Watch(ctx context.Context, paths []string, source feed.Feed, config Config, log *slog.Logger) (*Files, error) {
	f := &Files{paths: paths, log: log, load: func() (*Database, error) { return Load(ctx, source, config) }}
	f.tried = f.stamp()
	first, err := f.load()
	if err != nil {
		return nil, err
	}
	f.loaded.Store(&loaded{current: first})
	return f, nil
}

// stamp changes when a file is saved, replaced or removed.
func (f *Files) stamp() string {
	var stamp strings.Builder
	for _, path := range f.paths {
		if info, err := os.Stat(path); err != nil {
			fmt.Fprintln(&stamp, err)
		} else if info.Mode().IsRegular() { // a pipe can be read once only
			fmt.Fprintln(&stamp, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp.String()
}

// Version reads the files first if they have changed.
func (f *Files) Version(context.Context) (string, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if stamp := f.stamp(); stamp != f.tried {
		f.tried = stamp
		if err := f.reload(); err != nil {
			f.log.Warn("a file has changed but cannot be read; serving the last good data", "error", err)
		}
	}
	return fmt.Sprint(f.loaded.Load().reloads), nil
}

func (f *Files) reload() error {
	next, err := f.load()
	if err != nil {
		return err
	}
	old := f.loaded.Load()
	f.loaded.Store(&loaded{current: next, previous: old.current, reloads: old.reloads + 1})
	old.current.releaseColumns()
	if old.previous == nil {
		return nil
	}
	return old.previous.Close()
}

// Close deletes the temporary databases.
func (f *Files) Close() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	last := f.loaded.Load()
	err := last.current.Close()
	if last.previous != nil {
		err = errors.Join(err, last.previous.Close())
	}
	return err
}

func (f *Files) current() *Database { return f.loaded.Load().current }

// Metrics implements dao.Source, as the methods below do.
func (f *Files) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	return f.current().Metrics(ctx)
}

// Entities asks the current database.
func (f *Files) Entities(ctx context.Context) ([]kpi.Entity, error) {
	return f.current().Entities(ctx)
}

// Groups asks the current database.
func (f *Files) Groups(ctx context.Context) ([]kpi.Group, error) { return f.current().Groups(ctx) }

// Members asks the current database.
func (f *Files) Members(ctx context.Context, classification string) ([]dao.Membership, error) {
	return f.current().Members(ctx, classification)
}

// Extents asks the current database.
func (f *Files) Extents(ctx context.Context, metric string, entities []string) ([]dao.Extent, error) {
	return f.current().Extents(ctx, metric, entities)
}

// NewestTimes asks the current database.
func (f *Files) NewestTimes(ctx context.Context, metric, entity string, limit int) ([]kpi.Time, error) {
	return f.current().NewestTimes(ctx, metric, entity, limit)
}

// Measurements asks the current database.
func (f *Files) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	return f.current().Measurements(ctx, selection, emit)
}
