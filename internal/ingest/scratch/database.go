// Package scratch serves a feed, such as the demo or files, from a temporary
// SQLite database.
package scratch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
)

// Database is a read-only source whose file goes when it is closed.
type Database struct {
	*sqlsource.Source
	folder string
}

// Load imports a feed and opens the result with config, whose URL it sets.
func Load(ctx context.Context, source feed.Feed, config sqlsource.Config) (*Database, error) {
	folder, err := os.MkdirTemp("", "kpiserver-")
	if err != nil {
		return nil, fmt.Errorf("making a temporary database (set TMPDIR to a folder that can be written): %w", err)
	}
	d := &Database{folder: folder}
	config.URL = "sqlite:" + filepath.Join(folder, "kpi.db")
	if err = fill(ctx, config.URL, source); err == nil {
		d.Source, err = sqlsource.Open(ctx, config)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	debug.FreeOSMemory() // an idle server would keep the import's memory for minutes
	return d, nil
}

func fill(ctx context.Context, url string, source feed.Feed) error {
	target, err := store.Open(ctx, url)
	if err != nil {
		return err
	}
	_, err = target.Import(ctx, source, store.ImportOptions{Scratch: true})
	return errors.Join(err, target.Close())
}

// Close deletes the database.
func (d *Database) Close() error { return errors.Join(d.Source.Close(), os.RemoveAll(d.folder)) }
