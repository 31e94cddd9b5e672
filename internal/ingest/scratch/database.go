// Package scratch serves a feed, such as the demo or files, from a temporary
// folder. Tables of rows are in a file of their own there, and all else is in a
// SQLite database.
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
)

// Database is a read-only source whose files go when it is closed.
type Database struct {
	*sqlsource.Source
	folder string
	tables []*table
}

var _ dao.TableSource = (*Database)(nil)

// Load imports a feed and opens the result with config, whose URL it sets.
func Load(ctx context.Context, source feed.Feed, config sqlsource.Config) (*Database, error) {
	folder, err := os.MkdirTemp("", "kpiserver-")
	if err != nil {
		return nil, fmt.Errorf("making a temporary database (set TMPDIR to a folder that can be written): %w", err)
	}
	d := &Database{folder: folder}
	if err := d.fill(ctx, source, config); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	debug.FreeOSMemory() // an idle server would keep the import's memory for minutes
	return d, nil
}

func (d *Database) rowsPath() string { return filepath.Join(d.folder, "rows") }

func (d *Database) fill(ctx context.Context, source feed.Feed, config sqlsource.Config) (err error) {
	file, err := os.Create(d.rowsPath())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	in := &intake{writer: rowWriter{file: file}, dates: map[string]bool{}, plain: map[string]*fedTable{}}
	config.URL = "sqlite:" + filepath.Join(d.folder, "kpi.db")
	if err := importInto(ctx, config.URL, in.feed(source)); err != nil {
		return err
	}
	d.Source, err = sqlsource.Open(ctx, config)
	if err != nil {
		return err
	}
	d.tables, err = in.finish(ctx, d.Source)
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

// Close deletes the database.
func (d *Database) Close() error {
	var err error
	if d.Source != nil {
		err = d.Source.Close()
	}
	return errors.Join(err, os.RemoveAll(d.folder))
}
