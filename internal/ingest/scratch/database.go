// Package scratch serves a feed, such as the demo or files. Tables of rows are in
// memory as columns, or in a temporary file if they are too large. All else is in a
// temporary SQLite database.
package scratch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/kpi"
)

// Database is a read-only source whose files go when it is closed.
type Database struct {
	*sqlsource.Source
	folder   string
	tables   []*table
	entities []kpi.Entity           // beside those of Source
	origins  map[string]feed.Origin // by metric
}

var _ dao.TableSource = (*Database)(nil)

// Config says how to keep a feed.
type Config struct {
	SQL sqlsource.Config // without a URL
	// TableBytes is the memory that the columns of all tables may take.
	TableBytes int64
}

// Load imports a feed and opens the result.
func Load(ctx context.Context, source feed.Feed, config Config) (*Database, error) {
	folder, err := os.MkdirTemp("", "kpiserver-")
	if err != nil {
		return nil, fmt.Errorf("making a temporary database (set TMPDIR to a folder that can be written): %w", err)
	}
	d := &Database{folder: folder}
	if err := d.fill(ctx, source, config); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	go debug.FreeOSMemory() // an idle server would keep the import's memory for minutes
	return d, nil
}

func (d *Database) rowsPath() string { return filepath.Join(d.folder, "rows") }

func (d *Database) fill(ctx context.Context, source feed.Feed, config Config) (err error) {
	file, err := os.Create(d.rowsPath())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	in := &intake{dates: map[string]bool{}, plain: map[string]*fedTable{}, origins: map[string]feed.Origin{}}
	in.keeper = keeper{budget: config.TableBytes, writer: rowWriter{file: file}}
	config.SQL.URL = "sqlite:" + filepath.Join(d.folder, "kpi.db")
	if err := importInto(ctx, config.SQL.URL, in.feed(source)); err != nil {
		return err
	}
	d.Source, err = sqlsource.Open(ctx, config.SQL)
	if err != nil {
		return err
	}
	d.entities, d.origins = in.entities, in.origins
	d.tables, err = in.tables(ctx, d.Source)
	return err
}

func importInto(ctx context.Context, url string, source feed.Feed) error {
	target, err := store.Open(ctx, url)
	if err != nil {
		return err
	}
	_, err = target.Import(ctx, source, store.ImportOptions{Scratch: true})
	return errors.Join(err, target.Close())
}

// Metrics implements [dao.Source].
func (d *Database) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	metrics, err := d.Source.Metrics(ctx)
	for i, metric := range metrics {
		d.origins[metric.Key].Describe(&metrics[i])
	}
	return metrics, err
}

// Entities implements [dao.Source].
func (d *Database) Entities(ctx context.Context) ([]kpi.Entity, error) {
	stored, err := d.Source.Entities(ctx)
	return append(stored, d.entities...), err
}

// Close deletes the database.
func (d *Database) Close() error {
	var err error
	if d.Source != nil {
		err = d.Source.Close()
	}
	return errors.Join(err, os.RemoveAll(d.folder))
}
