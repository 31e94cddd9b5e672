package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"kpiserver/bench/internal/dbserver"
	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// bench is what the parts share. It starts a database server when a part first needs it.
type bench struct {
	settings
	folder   string
	report   report
	servers  map[database.Engine]*dbserver.Server
	cleanups []func() error
}

func keptFolder() string { return filepath.Join(os.TempDir(), "kpiserver-tables") }

func newBench(ctx context.Context, s settings) (*bench, error) {
	b := &bench{settings: s, servers: map[database.Engine]*dbserver.Server{}}
	err := b.makeFolder()
	if err == nil && b.binary == "" {
		b.binary, err = rig.Build(ctx, b.folder)
	}
	if err != nil {
		return nil, errors.Join(err, b.close())
	}
	return b, nil
}

// makeFolder lets others pass through the folder, as PostgreSQL may run as another user.
func (b *bench) makeFolder() error {
	const mode = 0o711
	if b.keep {
		b.folder = keptFolder()
		return os.MkdirAll(b.folder, mode)
	}
	folder, err := os.MkdirTemp("", "kpiserver-tables-")
	if err != nil {
		return err
	}
	b.folder = folder
	b.atClose(func() error { return os.RemoveAll(folder) })
	return os.Chmod(folder, mode)
}

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

func (b *bench) atClose(cleanup func() error) { b.cleanups = append(b.cleanups, cleanup) }

func (b *bench) close() error {
	var errs []error
	for _, cleanup := range slices.Backward(b.cleanups) {
		errs = append(errs, cleanup())
	}
	return errors.Join(errs...)
}

func (b *bench) databaseServer(ctx context.Context, engine database.Engine) (server *dbserver.Server, err error) {
	if running, found := b.servers[engine]; found {
		return running, nil
	}
	folder := b.path(string(engine))
	if engine == database.PostgreSQL {
		server, err = dbserver.StartPostgreSQL(ctx, folder)
	} else {
		server, err = dbserver.StartMariaDB(ctx, folder, "6G")
	}
	if err != nil {
		return nil, err
	}
	b.servers[engine] = server
	b.atClose(server.Stop)
	return server, nil
}

// connect opens a database for the rest of the run.
func (b *bench) connect(ctx context.Context, url string) (*database.DB, error) {
	db, err := database.Open(ctx, url, database.Options{Writable: true})
	if err != nil {
		return nil, err
	}
	b.atClose(db.Close)
	return db, nil
}

func engineName(engine database.Engine) string {
	if engine == database.PostgreSQL {
		return "PostgreSQL"
	}
	return "MariaDB"
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
