package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"kpiserver/bench/internal/dbserver"
)

// engine makes databases in a folder, where they stay.
type engine interface {
	// database returns the URL of a database, which it creates if need be.
	database(ctx context.Context, name string) (string, error)
	stop() error
}

func startEngine(ctx context.Context, name, folder string, s settings) (engine, error) {
	if name != "sqlite" && name != "mariadb" {
		return nil, fmt.Errorf("there is no engine %q; use sqlite or mariadb", name)
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	if name == "sqlite" {
		return sqlite{folder}, nil
	}
	server, err := dbserver.StartMariaDB(ctx, folder, s.bufferPool)
	return mariaDB{server}, err
}

type sqlite struct{ folder string }

func (s sqlite) database(_ context.Context, name string) (string, error) {
	return "sqlite:" + filepath.Join(s.folder, name+".db"), nil
}

func (sqlite) stop() error { return nil }

type mariaDB struct{ server *dbserver.Server }

func (m mariaDB) database(ctx context.Context, name string) (string, error) {
	return m.server.URL(name), m.server.Execute(ctx, "CREATE DATABASE IF NOT EXISTS "+name)
}

func (m mariaDB) stop() error { return m.server.Stop() }
