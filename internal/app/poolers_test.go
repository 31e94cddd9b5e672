package app_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/database"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func noCache(o *app.Options) { o.Config.CacheSize = 0 }

func eachPoolMode(t *testing.T, test func(t *testing.T, direct, pooled string)) {
	// In transaction mode, the clients must share the server's connections.
	for mode, connections := range map[string]int{"session": 20, "transaction": 2} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			direct := testdb.PostgreSQL(t)
			test(t, direct, testdb.StartPgBouncer(t, direct, mode, connections))
		})
	}
}

func TestImportAndServeWorkThroughPgBouncer(t *testing.T) {
	eachPoolMode(t, func(t *testing.T, direct, pooled string) {
		for _, hours := range []int{1000, 2000, 3000} { // each prepares the same statement
			servertest.Import(t, pooled, rain(hours).Feed)
		}
		const locks = "SELECT locktype FROM pg_locks WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
		if held := testdb.Rows(t, direct, locks); held != nil {
			t.Errorf("the import has left %v", held)
		}
		s := servertest.Start(t, servertest.DB(pooled), noCache, refreshOften)
		var clients sync.WaitGroup
		for client := range 8 {
			clients.Go(func() {
				for i := range 10 {
					path := fmt.Sprintf("/kpi/rain/sum/line/all.csv?every=all&from=2020-01-01T%02d:00Z&to=2020-01-%02d", client, i+1)
					reply, err := s.Do(http.MethodGet, path)
					wantReply(t, fmt.Sprint(path, " ", err), reply, http.StatusOK, fmt.Sprintf(",%d\r\n", 3*(24*(i+1)-client)))
				}
			})
		}
		clients.Wait()
		s.OK(t, "/-/ready")
		// Whoever gets the server's connections next finds them as they were.
		testdb.Exec(t, pooled, "DO $$ BEGIN ASSERT current_setting('statement_timeout') = '0'; CREATE TABLE written (n INT); END $$")
	})
}

func TestReadingThroughPgBouncerStaysReadOnlyAndLimited(t *testing.T) {
	eachPoolMode(t, func(t *testing.T, direct, pooled string) {
		testdb.Exec(t, direct, "CREATE TABLE kept (n INT)", "INSERT INTO kept VALUES (1)")
		db, err := database.Open(t.Context(), pooled, database.Options{Timeout: time.Hour})
		check(t, err)
		defer func() { check(t, db.Close()) }()
		ask := func(ctx context.Context, text string) (answer database.Text, err error) {
			err = db.Query(ctx, database.Statement{SQL: text}, func(row *sql.Rows) error { return row.Scan(&answer) })
			return answer, err
		}
		_, err = ask(t.Context(), "SELECT set_config('default_transaction_read_only', 'off', false)")
		check(t, err)
		if _, err := ask(t.Context(), "DELETE FROM kept RETURNING n"); err == nil || !slices.Equal(testdb.Rows(t, direct, "TABLE kept"), []string{"1"}) {
			t.Errorf("deleting gives %v", err)
		}
		if limit, err := ask(t.Context(), "SHOW statement_timeout"); limit != "3600100ms" {
			t.Errorf("the server's time limit is %q, %v", limit, err)
		}

		sleepers := func() int {
			return len(testdb.Rows(t, direct, "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"))
		}
		ctx, hangUp := context.WithCancel(t.Context())
		defer hangUp()
		ended := make(chan error)
		go func() {
			_, err := ask(ctx, "SELECT pg_sleep(3600)")
			ended <- err
		}()
		eventually(t, "the query runs", func() bool { return sleepers() == 1 })
		hangUp()
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Errorf("the abandoned query gives %v", err)
		}
		eventually(t, "the query stops on the server", func() bool { return sleepers() == 0 })
	})
}

func TestAFullPoolerIsNoStalledDatabase(t *testing.T) {
	t.Parallel()
	db, err := database.Open(t.Context(), testdb.StartPgBouncer(t, testdb.PostgreSQL(t), "transaction", 1), database.Options{})
	check(t, err)
	defer func() { check(t, db.Close()) }()
	check(t, db.Query(t.Context(), database.Statement{SQL: "SELECT pg_sleep(5)"}, func(*sql.Rows) error { return nil }))
}

func TestAQueryThatAStandbyCancelsIsMadeAgain(t *testing.T) {
	t.Parallel()
	primary := testdb.StartPostgreSQL(t)
	url := primary.NewDatabase(t)
	// Reading waits for as long as the table gate has a row.
	testdb.Exec(t, url, "CREATE TABLE log AS SELECT DATE '2020-01-01' + n AS day, 1 AS v FROM generate_series(1, 500) n", "CREATE TABLE gate (n INT)",
		`CREATE FUNCTION held(v INT) RETURNS INT LANGUAGE plpgsql AS $$ BEGIN WHILE EXISTS (SELECT FROM gate) LOOP PERFORM pg_sleep(0.01); END LOOP; RETURN v; END $$`)
	standby := testdb.StartStandby(t, primary, "max_standby_streaming_delay=0", "default_transaction_isolation=serializable")
	replica := strings.Replace(url, fmt.Sprint(":", primary.Port), fmt.Sprint(":", standby.Port), 1)
	var log logbook
	s := servertest.Start(t, configured(t, fmt.Sprintf(`
sources:
  - {db: "%s", tables: [{query: "SELECT day, held(v) AS v FROM log", time: day, metrics: [v]}]}
`, replica)), log.keep)

	testdb.Exec(t, url, "INSERT INTO gate VALUES (1)")
	eventually(t, "the standby has the row", func() bool { return len(testdb.Rows(t, replica, "TABLE gate")) == 1 })
	var client sync.WaitGroup
	client.Go(func() {
		reply, err := s.Do(http.MethodGet, "/kpi/v/sum/line/all.csv?every=all")
		wantReply(t, fmt.Sprint("the request that was held ", err), reply, http.StatusOK, ",500\r\n")
	})
	eventually(t, "the query runs", func() bool {
		return len(testdb.Rows(t, replica, "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'")) > 0
	})
	testdb.Exec(t, url, "TRUNCATE gate") // whose lock the standby must replay
	client.Wait()
	if !strings.Contains(log.String(), "conflict with recovery") {
		t.Errorf("no query was cancelled:\n%s", log.String())
	}
}

func TestASlowListIsNamedAndFreezesNothing(t *testing.T) {
	t.Parallel()
	url := servertest.Import(t, testdb.PostgreSQL(t), rain(1200).Feed)
	var log logbook
	s := servertest.Start(t, configured(t, fmt.Sprintf(`
sources:
  - {db: "%s", groups: "SELECT 'region', 'East', 'b' FROM pg_sleep(0.6)"}
`, url)), refreshOften, log.keep)
	eventually(t, "the server is ready", func() bool { return s.Get(t, "/-/ready").Status == http.StatusOK })
	if got := rainTotal(t, s); got != "3600" {
		t.Errorf("the total is %s", got)
	}
	testdb.Exec(t, url, insertRain)
	eventually(t, "the new row shows", func() bool { return rainTotal(t, s) == "4000" })
	for text := range strings.Lines(log.String()) {
		if line := decoded[logLine](t, text); line.Level == "WARN" && line.Query == "groups" {
			return
		}
	}
	t.Errorf("no warning names the query:\n%s", log.String())
}
