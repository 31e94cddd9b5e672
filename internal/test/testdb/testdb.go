// Package testdb gives tests real databases, the samples and other programs.
// What is absent skips the test, or fails it when CI=true.
package testdb

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"kpiserver/internal/database"
)

// Password is in the URL of every server's database, for tests that it never shows.
const Password = "s3cret-Pw"

// One server of each kind serves all the tests of a program, and ends with it.
var (
	sharedMariaDB    = sync.OnceValues(func() (*Server, error) { return startMariaDB(nil) })
	sharedPostgreSQL = sync.OnceValues(func() (*Server, error) { return startPostgreSQL() })
)

// SQLite returns the URL of a new empty database.
func SQLite(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.db")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	return "sqlite:" + path
}

// MariaDB returns the URL of a new empty database.
func MariaDB(t testing.TB) string {
	t.Helper()
	return need(t, sharedMariaDB).NewDatabase(t)
}

// PostgreSQL returns the URL of a new empty database.
func PostgreSQL(t testing.TB) string {
	t.Helper()
	return need(t, sharedPostgreSQL).NewDatabase(t)
}

// Engine is one kind of database to test on.
type Engine struct {
	database.Engine
	NewDatabase func(testing.TB) string
}

// Engines returns every engine.
func Engines() []Engine {
	return []Engine{{database.SQLite, SQLite}, {database.MySQL, MariaDB}, {database.PostgreSQL, PostgreSQL}}
}

// EachEngine runs test as a subtest on every engine.
func EachEngine(t *testing.T, test func(t *testing.T, engine Engine)) {
	t.Helper()
	for _, engine := range Engines() {
		t.Run(string(engine.Engine), func(t *testing.T) { test(t, engine) })
	}
}

// Exec runs statements on one connection, as someone else's program would.
func Exec(t testing.TB, url string, statements ...string) {
	t.Helper()
	if err := execute(url, statements...); err != nil {
		t.Fatal(err)
	}
}

func execute(url string, statements ...string) error {
	ctx := context.Background()
	db, err := database.Open(ctx, url, database.Options{Writable: true})
	if err != nil {
		return err
	}
	err = db.Session(func(session *database.Session) error { return session.Do(ctx, "test", statements...) })
	return errors.Join(err, db.Close())
}

// Rows runs a query, and returns each row as its cells with | between them.
func Rows(t testing.TB, url, query string) []string {
	t.Helper()
	db, err := database.Open(t.Context(), url, database.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	err = db.Query(t.Context(), database.Statement{Name: "test", SQL: query}, func(row *sql.Rows) error {
		cells, err := database.ScanTexts(row)
		rows = append(rows, strings.Join(cells, "|"))
		return err
	})
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	return rows
}

// Samples returns the folder that KPISERVER_SAMPLES names.
func Samples(t testing.TB) string {
	t.Helper()
	folder := os.Getenv("KPISERVER_SAMPLES")
	if folder == "" {
		Skip(t, "KPISERVER_SAMPLES is not set")
	}
	return folder
}

// Program returns the path of a program.
func Program(t testing.TB, name string) string {
	t.Helper()
	return need(t, func() (string, error) { return findProgram(name) })
}

// findProgram also looks where Debian puts servers, which is not on everyone's PATH.
func findProgram(name string) (string, error) {
	path, notFound := exec.LookPath(name)
	if notFound == nil {
		return path, nil
	}
	for _, pattern := range []string{"/usr/sbin/", "/usr/lib/postgresql/*/bin/"} {
		if paths, err := filepath.Glob(pattern + name); err == nil && len(paths) > 0 {
			return paths[len(paths)-1], nil
		}
	}
	return "", notFound
}

func need[T any](t testing.TB, get func() (T, error)) T {
	t.Helper()
	value, err := get()
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, errors.ErrUnsupported) {
		Skip(t, err.Error())
	} else if err != nil {
		t.Fatal(err)
	}
	return value
}

// Skip skips the test for want of something, or fails it when CI=true.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason + ", and nothing may be skipped when CI=true")
	}
	t.Skip(reason)
}
