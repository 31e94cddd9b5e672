package database_test

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/test/testdb"
)

func open(t *testing.T, url string, options database.Options) *database.DB {
	t.Helper()
	db, err := database.Open(t.Context(), url, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	return db
}

func run(ctx context.Context, db *database.DB, text string) error {
	return db.Query(ctx, database.Statement{Name: "test", SQL: text}, func(*sql.Rows) error { return nil })
}

func TestReadOnlyByDefault(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		testdb.Exec(t, url, "CREATE TABLE kept (n INTEGER)", "INSERT INTO kept VALUES (1)")
		db := open(t, url, database.Options{})
		for _, text := range []string{"DELETE FROM kept", "INSERT INTO kept VALUES (2)", "DROP TABLE kept", "CREATE TABLE more (n INTEGER)", "SELECT 1; DELETE FROM kept"} {
			if err := run(t.Context(), db, text); err == nil || errors.Is(err, dao.ErrUnavailable) {
				t.Errorf("%s gives %v, want a refusal", text, err)
			}
		}
		if got := testdb.Rows(t, url, "SELECT n FROM kept"); !slices.Equal(got, []string{"1"}) {
			t.Errorf("the table now holds %v", got)
		}
	})
}

func TestCallsAreReported(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		var calls []dao.Call
		db := open(t, engine.NewDatabase(t), database.Options{Name: "plant", Observe: func(_ context.Context, call dao.Call) { calls = append(calls, call) }})
		ctx := trace.With(t.Context(), &trace.Trace{Key: "abc-1"})
		statement := engine.Parse("letters", "SELECT 1 WHERE 'c' IN (:list)").Bind(database.List("list", strings.Split("abcdefghijklmnopqrstuvwxyz", "")))
		statement.Metric = "rain"
		if err := db.Query(ctx, statement, func(*sql.Rows) error { return nil }); err != nil {
			t.Fatal(err)
		}
		err := run(ctx, db, "SELECT 1 FROM nowhere")
		if len(calls) != 2 || err == nil || !errors.Is(calls[1].Err, err) || !strings.HasPrefix(err.Error(), "plant: query test: ") {
			t.Fatalf("got %v after the calls %+v", err, calls)
		}
		if c := calls[0]; c.Source != "plant" || c.Query != "letters" || c.Metric != "rain" || c.Rows != 1 || c.Err != nil || c.Took < c.Wait ||
			!strings.HasPrefix(c.SQL, "/* trace abc-1 */ SELECT") || strings.Join(c.Parameters, " ") != "a b c d e f g h … 14 more w x y z" {
			t.Errorf("the call is reported as %+v", c)
		}
	})
}

// endless gives many rows at once, and then works for ever without a word.
func endless(engine database.Engine) (query, stillRunning string) {
	switch engine {
	case database.MySQL:
		return "SELECT REPEAT('x', 99) FROM seq_1_to_9000000000000000 WHERE seq + 0 < 1000",
			"SELECT ID FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND INFO LIKE 'SELECT REPEAT%'"
	case database.PostgreSQL:
		return "SELECT repeat('x', 99), pg_sleep(CASE WHEN n < 1000 THEN 0 ELSE 3600 END) FROM generate_series(1, 1000) n",
			"SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'SELECT repeat%'"
	default:
		return "WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT n FROM c WHERE n < 1000", "SELECT 1 WHERE 0"
	}
}

func TestQueriesStopOnTheServer(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		query, stillRunning := endless(engine.Engine)
		full := errors.New("full")
		for _, want := range []error{context.Canceled, context.DeadlineExceeded, full} {
			options := database.Options{MaxConnections: 1}
			if errors.Is(want, context.DeadlineExceeded) {
				options.Timeout = 300 * time.Millisecond
			}
			db := open(t, url, options)
			ctx, cancel := context.WithCancel(t.Context())
			err := db.Query(ctx, database.Statement{SQL: query}, func(*sql.Rows) error {
				if errors.Is(want, full) {
					return database.Passed(full)
				} else if options.Timeout == 0 {
					time.AfterFunc(50*time.Millisecond, cancel)
				}
				return nil
			})
			cancel()
			if !errors.Is(err, want) || errors.Is(err, dao.ErrUnavailable) {
				t.Errorf("got %v, want %v", err, want)
			}
			for deadline := time.Now().Add(time.Minute); len(testdb.Rows(t, url, stillRunning)) > 0; time.Sleep(10 * time.Millisecond) {
				if time.Now().After(deadline) {
					t.Fatalf("after %v, the query still runs", want)
				}
			}
			if err := db.Ping(t.Context()); err != nil {
				t.Errorf("after %v, the one connection gives %v", want, err)
			}
		}
	})
}

func TestServersEnforceTheTimeLimitThemselves(t *testing.T) {
	for url, query := range map[string]string{testdb.MariaDB(t): "SELECT @@max_statement_time = 7.1", testdb.PostgreSQL(t): "SELECT current_setting('statement_timeout') = '7100ms'"} {
		var set bool
		err := open(t, url, database.Options{Timeout: 7 * time.Second}).Query(t.Context(), database.Statement{SQL: query},
			func(row *sql.Rows) error { return row.Scan(&set) })
		if err != nil || !set {
			t.Errorf("%s gives %v, %v", query, set, err)
		}
	}
}

func wantUnavailable(t *testing.T, err error, cause string) {
	t.Helper()
	if !errors.Is(err, dao.ErrUnavailable) || !strings.Contains(err.Error(), cause) ||
		strings.Contains(err.Error(), "\n") || strings.Contains(err.Error(), testdb.Password) {
		t.Errorf("got %v, want one line with %q and no password that wraps ErrUnavailable", err, cause)
	}
}

func TestOpenExplainsInOneLine(t *testing.T) {
	folder := t.TempDir()
	missing, text := filepath.Join(folder, "missing.db"), filepath.Join(folder, "text.db")
	if err := os.WriteFile(text, []byte(strings.Repeat("time,value\n", 100)), 0o600); err != nil {
		t.Fatal(err)
	}
	maria, postgres := testdb.MariaDB(t), testdb.PostgreSQL(t)
	wrong := strings.NewReplacer(testdb.Password, testdb.Password+"x")
	for url, cause := range map[string]string{
		missing: "no such file", text: "not a database", folder: "is a folder",
		wrong.Replace(maria): "Access denied", maria + "x": "Unknown database",
		wrong.Replace(postgres): "password authentication failed", postgres + "x": "does not exist",
	} {
		_, err := database.Open(t.Context(), url, database.Options{})
		wantUnavailable(t, err, cause)
	}
	if _, err := os.Stat(missing); err == nil {
		t.Error("reading made the missing file")
	}
}

func TestServerThatStallsDiesAndReturns(t *testing.T) {
	server := testdb.StartMariaDB(t)
	url := server.NewDatabase(t)
	db := open(t, url, database.Options{})

	server.Pause(t)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if err := run(ctx, db, "SELECT 1"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("stalled, it gives %v", err)
	}
	server.Resume(t)

	query, _ := endless(database.MySQL)
	wantUnavailable(t, db.Query(t.Context(), database.Statement{SQL: query}, func(*sql.Rows) error {
		server.Kill(t)
		return nil
	}), "")
	wantUnavailable(t, db.Ping(t.Context()), "connection refused")
	_, err := database.Open(t.Context(), strings.Replace(url, "mysql", "postgres", 1), database.Options{})
	wantUnavailable(t, err, "connection refused")

	server.Restart(t)
	if err := run(t.Context(), db, "SELECT 1"); err != nil {
		t.Errorf("after a restart, it gives %v", err)
	}
}

func TestBulkReadsLeaveAConnectionFreeAndReportTheirWait(t *testing.T) {
	const connections = 4
	var waits atomic.Int64
	observe := func(_ context.Context, call dao.Call) { waits.Add(int64(call.Wait)) }
	db := open(t, testdb.SQLite(t), database.Options{MaxConnections: connections, Observe: observe})
	var running atomic.Int64
	var reads sync.WaitGroup
	finish := make(chan struct{})
	for range connections {
		reads.Go(func() {
			err := db.Query(t.Context(), database.Statement{SQL: "SELECT 1", Bulk: true}, func(*sql.Rows) error {
				running.Add(1)
				<-finish
				return nil
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	eventually(t, "the reads run", func() bool { return running.Load() >= connections-1 })
	const held = 200 * time.Millisecond
	time.Sleep(held)
	if got := running.Load(); got != connections-1 {
		t.Errorf("%d reads run on %d connections", got, connections)
	} else {
		wantValue(t, db, "SELECT 2", "2")
	}
	close(finish)
	reads.Wait()
	if waited := time.Duration(waits.Load()); waited < held/2 {
		t.Errorf("the reads report a wait of %s", waited)
	}
}
