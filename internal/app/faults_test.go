package app_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/database"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// plant has a million measurements of big, and 48 of each of m0 to m19. The
// metric held is in a table of its own, which a test can lock.
func plant(t *testing.T, url string, changes ...servertest.Option) *servertest.Server {
	t.Helper()
	var columns []string
	for i := range 20 {
		columns = append(columns, fmt.Sprintf("%d AS m%d", i+1, i))
	}
	testdb.Exec(t, url,
		"CREATE TABLE small (PRIMARY KEY (clock)) SELECT 1577836800 + seq * 3600 AS clock, "+strings.Join(columns, ", ")+" FROM seq_0_to_47",
		"CREATE TABLE locked SELECT clock, 1 AS held FROM small")
	var metrics []string
	for i := range 20 {
		metrics = append(metrics, fmt.Sprint("m", i))
	}
	return servertest.Start(t, append([]servertest.Option{configured(t, fmt.Sprintf(`
sources:
  - db: %s
    tables:
      - {table: small, time: {column: clock, format: unix}, metrics: [%s]}
      - {table: locked, time: {column: clock, format: unix}, metrics: [held]}
      - {query: "SELECT seq AS clock, 1 AS big FROM seq_1_to_1000000", time: {column: clock, format: unix}, metrics: [big]}
`, url, strings.Join(metrics, ", ")))}, changes...)...)
}

func total(metric int) (path, want string) {
	return fmt.Sprintf("/kpi/m%d/sum/line/all.csv?every=all", metric), fmt.Sprintf(",%d\r\n", 48*(metric+1))
}

// underLoad asks for right totals, or honest refusals, until stop is called.
func underLoad(t *testing.T, s *servertest.Server) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	for metric := range 4 {
		clients.Go(func() {
			for path, want := total(metric); ctx.Err() == nil; time.Sleep(5 * time.Millisecond) {
				reply, err := s.Do(http.MethodGet, path)
				if err != nil || reply.Status != http.StatusServiceUnavailable && (reply.Status != http.StatusOK || !strings.HasSuffix(reply.Body, want)) {
					t.Errorf("under load, %s gives %d %q, %v", path, reply.Status, reply.Body, err)
					return
				}
			}
		})
	}
	return func() { cancel(); clients.Wait() }
}

func TestTheDatabaseGoesAwayAndComesBack(t *testing.T) {
	t.Parallel()
	db := testdb.StartMariaDB(t)
	url := db.NewDatabase(t)
	s := plant(t, url, func(o *app.Options) {
		o.Config.Refresh, o.Config.Limits.Timeout = config.Duration(500*time.Millisecond), config.Duration(time.Minute)
	})
	seldom := servertest.Start(t, servertest.DB(servertest.Import(t, db.NewDatabase(t), rain(1).Feed)), func(o *app.Options) { o.Config.Refresh = config.Duration(time.Hour) })
	defer underLoad(t, s)()
	for i, fault := range []struct{ begin, end func(testing.TB) }{{db.Kill, db.Restart}, {db.Pause, db.Resume}} {
		cached, want := total(0)
		uncached, wantLater := total(10 + i)
		picture := s.OK(t, "/kpi/m0.png")
		s.OK(t, "/kpi/m0.html")
		seldom.OK(t, "/-/ready")

		fault.begin(t)
		wantReply(t, "readiness before any refresh", seldom.Get(t, "/-/ready"), http.StatusServiceUnavailable, "not ready")
		refused := s.Get(t, uncached)
		wantReply(t, "what is not cached", refused, http.StatusServiceUnavailable, "The database is not answering")
		wantHeaders(t, "what is not cached", refused, map[string]string{"Retry-After": "5"})
		eventually(t, "replies are stale", func() bool { return s.Get(t, cached).Header.Get("X-Stale") == "true" })
		wantReply(t, "what is cached", s.Get(t, cached), http.StatusOK, want)
		for _, suffix := range []string{"html", "svg"} {
			wantReply(t, suffix, s.Get(t, "/kpi/m0."+suffix), http.StatusOK, "not answering")
		}
		if s.OK(t, "/kpi/m0.png") == picture {
			t.Error("the stale picture looks like the fresh one")
		}
		s.OK(t, "/-/healthy")

		fault.end(t)
		eventually(t, "the server recovers", func() bool {
			return s.Get(t, "/-/ready").Status == http.StatusOK && seldom.Get(t, "/-/ready").Status == http.StatusOK && s.Get(t, "/kpi/m0.png").Body == picture
		})
		wantReply(t, "what was not cached", s.Get(t, uncached), http.StatusOK, wantLater)
	}

	t.Run("in mid-download", func(t *testing.T) {
		response, err := http.Get(s.URL + "/kpi/big.json")
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatal(response, err)
		}
		db.Kill(t)
		read, err := io.Copy(io.Discard, response.Body)
		if err = errors.Join(err, response.Body.Close()); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("the download ends after %d bytes with %v, want a broken transfer", read, err)
		}
	})
}

// whileLocked runs test while each query of the metric held waits on the server.
func whileLocked(t *testing.T, url string, test func()) {
	t.Helper()
	db, err := database.Open(t.Context(), url, database.Options{Writable: true})
	if err != nil {
		t.Fatal(err)
	}
	err = db.Session(func(session *database.Session) error {
		session.Discard()
		if err := session.Do(t.Context(), "lock", "LOCK TABLES locked WRITE"); err != nil {
			return err
		}
		test()
		return nil
	})
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
}

func waitingQueries(t *testing.T, url string) int {
	return len(testdb.Rows(t, url, "SELECT ID FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND INFO LIKE '/* trace%'"))
}

func TestOneStalledQueryHoldsUpNoOtherChart(t *testing.T) {
	t.Parallel()
	url := testdb.MariaDB(t)
	s := plant(t, url, func(o *app.Options) { o.Config.Limits.Timeout = config.Duration(5 * time.Second) })
	whileLocked(t, url, func() {
		var clients sync.WaitGroup
		for i := range 20 {
			path, status := fmt.Sprintf("/kpi/m%d.png", i), http.StatusOK
			if i == 0 {
				path, status = "/kpi/held.png", http.StatusServiceUnavailable
			}
			clients.Go(func() {
				reply, err := s.Do(http.MethodGet, path)
				wantReply(t, fmt.Sprint(path, " ", err), reply, status, "\x89PNG")
			})
		}
		clients.Wait()
		eventually(t, "the query stops on the server", func() bool { return waitingQueries(t, url) == 0 })
	})
	s.OK(t, "/kpi/held.png")
}

func TestAnAbandonedRequestStopsItsQueryAndAFullPoolIsStillReady(t *testing.T) {
	t.Parallel()
	url := testdb.MariaDB(t)
	s := plant(t, url, func(o *app.Options) {
		o.Config.Limits.Timeout, o.Config.Refresh, o.Config.Sources[0].Connections = config.Duration(time.Hour), config.Duration(time.Hour), 1
	})
	s.OK(t, "/kpi/m0.csv")
	whileLocked(t, url, func() {
		ctx, hangUp := context.WithCancel(t.Context())
		defer hangUp()
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.URL+"/kpi/held.png", nil)
		if err != nil {
			t.Fatal(err)
		}
		var client sync.WaitGroup
		client.Go(func() {
			if response, err := http.DefaultClient.Do(request); err == nil {
				t.Errorf("the held request gives %s, %v", response.Status, response.Body.Close())
			}
		})
		eventually(t, "the query runs", func() bool { return waitingQueries(t, url) == 1 })
		s.OK(t, "/kpi/m0.png")
		eventually(t, "the server is ready", func() bool { return s.Get(t, "/-/ready").Status == http.StatusOK })
		hangUp()
		client.Wait()
		eventually(t, "the query stops on the server", func() bool { return waitingQueries(t, url) == 0 })
	})
}
