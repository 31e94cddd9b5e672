package app_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ops/usage"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/model"
)

type traced struct {
	Trace *model.Trace
}

func TestARequestAndItsQueriesAreLoggedUnderOneKey(t *testing.T) {
	const key = "4bf92f3577b34da6a3ce929d0e0e4736"
	withLogins, _ := logins(t)
	var log logbook
	s := servertest.StartWith(t, rain(48), withLogins, log.keep)
	reply := s.Get(t, "/kpi/rain/sum.csv?title=a%0Ab", append(as("ann"), "traceparent", "00-"+key+"-00f067aa0ba902b7-01")...)
	wantHeaders(t, "the reply", reply, map[string]string{"X-Request-Id": key})
	lines := log.of(t, reply)
	request, queries, rows := lines[len(lines)-1], lines[:len(lines)-1], 0
	for _, query := range queries {
		rows += query.Rows
	}
	if request.User != "ann" || request.Status != 200 || request.Handler != "rollup/titles+table/csv" || request.Calls != len(queries) || request.Rows != rows ||
		request.URL != "/kpi/rain/sum/line/entities.csv?title=a%0Ab" {
		t.Errorf("the request is logged as %+v, after %d queries of %d rows", request, len(queries), rows)
	}
	if !slices.ContainsFunc(queries, func(q logLine) bool {
		return q.Query == "measurements" && q.Rows == 96 && q.Source != "" && slices.Contains(q.Parameters, "rain")
	}) {
		t.Errorf("the queries are logged as %+v", queries)
	}
	for _, path := range []string{"/kpi/none.html", "/kpi/none.json", "/kpi/none.csv", "/kpi/none.xml"} {
		failed := s.Get(t, path, as("ann")...)
		wantReply(t, path, failed, http.StatusNotFound, failed.Header.Get("X-Request-Id"))
	}
}

func TestOnlyAnAdminGetsATraceAndItIsNeverKept(t *testing.T) {
	withLogins, _ := logins(t)
	s := servertest.StartWith(t, rain(48), withLogins)
	const path = "/kpi/rain/sum.json?every=day"
	reply := s.Get(t, path+"&trace=1", append(as("ops"), "If-None-Match", "*")...)
	trace := decoded[traced](t, reply.Body).Trace
	if trace == nil || trace.Handler.Command != "rollup" || trace.Handler.Line == 0 || !slices.Contains(trace.Handler.Presentations, "titles") ||
		!slices.Contains(trace.Caches, model.TraceCache{Tier: "measurements", Misses: 1}) || int(trace.Calls) != len(trace.Queries) {
		t.Fatalf("the trace is %+v", trace)
	}
	if last := trace.Queries[len(trace.Queries)-1]; !strings.Contains(last.SQL, "/* trace "+reply.Header.Get("X-Request-Id")+" */") ||
		last.Rows != 96 || !slices.Contains(last.Parameters, "rain") {
		t.Errorf("the last query is %+v", last)
	}
	plain := s.Get(t, path, as("ops")...)
	for _, other := range []servertest.Response{plain, s.Get(t, path+"&trace=1", as("ann")...), s.Get(t, path+"&trace=0", as("ops")...)} {
		wantHeaders(t, "another reply", other, map[string]string{"Server-Timing": "", "ETag": plain.Header.Get("ETag")})
		wantNone(t, "another reply", other.Body, "trace", "SELECT")
	}
	again := decoded[traced](t, s.OK(t, path+"&trace=1", as("ops")...)).Trace
	if again.Calls != 0 || !slices.Contains(again.Caches, model.TraceCache{Tier: "measurements", Hits: 1}) {
		t.Errorf("from the cache, the trace is %+v", again)
	}
	for _, suffix := range []string{"html", "png", "svg", "pdf", "csv", "xlsx", "xml", "json", "pptx"} {
		wantHeaders(t, suffix, s.Get(t, "/kpi/rain."+suffix+"?trace=1", as("ops")...),
			map[string]string{"Server-Timing": "total;dur=", "Cache-Control": "no-store", "ETag": ""})
	}
}

func TestAPageHasATracePanel(t *testing.T) {
	s := servertest.StartWith(t, rain(48), dev)
	wantReply(t, "the page", s.Get(t, "/kpi/rain/sum.html?trace=1"), http.StatusOK, `id="trace"`, "rollup", "relationships", "kpi_measurements")
	wantNone(t, "the page without", s.OK(t, "/kpi/rain/sum.html"), `id="trace"`)
}

func TestOnlyATraceAndTheLogHaveTheCauseOfAFailure(t *testing.T) {
	withLogins, _ := logins(t)
	var log logbook
	url := servertest.Import(t, testdb.MariaDB(t), rain(48).Feed)
	folder := filepath.Join(t.TempDir(), "capture")
	s := servertest.Start(t, servertest.DB(url), withLogins, log.keep, func(o *app.Options) { o.Capture = folder })
	s.OK(t, "/kpi/rain.json", as("ann")...)
	testdb.Exec(t, url, "DROP TABLE kpi_measurements")
	for _, suffix := range []string{"html", "svg", "csv", "xml", "json"} {
		failed := s.Get(t, "/kpi/rain/max."+suffix+"?trace=1", as("ann")...)
		wantReply(t, suffix, failed, http.StatusInternalServerError)
		wantNone(t, suffix, failed.Body+fmt.Sprint(failed.Header), "kpi_measurements", "mysql:", "SELECT")
		if lines := log.of(t, failed); lines[len(lines)-1].Level != "ERROR" || !strings.Contains(lines[len(lines)-1].Error, "kpi_measurements") {
			t.Errorf("the failure is logged as %+v", lines)
		}
	}
	shown := s.Get(t, "/kpi/rain/max.json?trace=1", as("ops")...)
	wantReply(t, "an admin's trace", shown, http.StatusInternalServerError, "kpi_measurements")
	wantNone(t, "the figures", s.OK(t, "/-/metrics", as("ann")...), "mysql:", "127.0.0.1")
	wantNone(t, "the capture", strings.Join(filesIn(t, folder), ""), testdb.Password, "mysql:")
	wantNone(t, "what admins see", log.String()+shown.Body+s.OK(t, "/-/usage.json", as("ops")...), testdb.Password)
}

func TestUsageNamesTheWorst(t *testing.T) {
	s := servertest.StartWith(t, rain(480), dev, func(o *app.Options) { o.Config.Sources[0].Name = "=plant" })
	s.OK(t, "/kpi/rain.csv?to=2020-01-01&entity=a")
	large := s.Get(t, "/kpi/rain/sum.png")
	s.OK(t, "/kpi/rain/sum.png")
	var report usage.Report
	eventually(t, "all three are counted", func() bool {
		report = decoded[usage.Report](t, s.OK(t, "/-/usage.json?sort=calls"))
		return len(report.Tables[2].Rows) == 1 && report.Tables[2].Rows[0].Count == 3
	})
	if worst := report.Tables[0].Rows[1]; worst.Name != "/kpi/rain/sum/line/entities.png" || worst.Count != 2 || worst.Calls != 1 || worst.Rows == 0 {
		t.Errorf("the second worst by calls is %+v, after %s", worst, large.Header.Get("X-Request-Id"))
	}
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(s.OK(t, "/-/usage?type=csv"), "\uFEFF"))).ReadAll()
	if err != nil || !slices.ContainsFunc(rows, func(row []string) bool { return slices.Equal(row[:4], []string{"requests", "source", "'=plant", "3"}) }) {
		t.Errorf("the CSV is %v, %v", rows, err)
	}
	wantReply(t, "the page", s.Get(t, "/-/usage"), http.StatusOK, "<h1>Usage", "measurements of rain in =plant", "/kpi/rain/sum/line/entities.png")
	wantReply(t, "a bad order", s.Get(t, "/-/usage.json?sort=size"), http.StatusBadRequest, "sort=rows")
	wantReply(t, "without admins", servertest.StartWith(t, rain(1)).Get(t, "/-/usage.json"), http.StatusForbidden, "--dev")
}

func TestFiguresCoverRequestsCachesAndPools(t *testing.T) {
	s := servertest.StartWith(t, rain(48), func(o *app.Options) { o.Config.Sources[0].Name, o.Config.Sources[0].Connections = "plant", 3 })
	s.OK(t, "/kpi/rain.csv")
	s.OK(t, "/kpi/rain.csv")
	var reply servertest.Response
	eventually(t, "both are counted", func() bool {
		reply = s.Get(t, "/-/metrics")
		return strings.Contains(reply.Body, `kpiserver_cache_lookups_total{result="hit",tier="replies"} 1`)
	})
	wantReply(t, "/-/metrics", reply, http.StatusOK,
		`kpiserver_requests_total{handler="values/titles+table/csv",status="200"} 2`, `kpiserver_request_duration_seconds_count{handler="values/titles+table/csv"} 2`,
		`kpiserver_cache_bytes{tier="measurements"}`, `kpiserver_pool_max_connections{source="plant"} 3`, `kpiserver_source_up{source="plant"} 1`, "go_goroutines")
	manual, err := os.ReadFile("../../docs/operations.md")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(reply.Body) {
		if name, found := strings.CutPrefix(line, "# TYPE kpiserver_"); found && !strings.Contains(string(manual), "`kpiserver_"+strings.Fields(name)[0]+"`") {
			t.Errorf("the manual lacks kpiserver_%s", name)
		}
	}
}

func BenchmarkRepeatedRequest(b *testing.B) {
	withLogins, _ := logins(b)
	file, err := os.Create(filepath.Join(b.TempDir(), "log"))
	if err != nil {
		b.Fatal(err)
	}
	logged := func(o *app.Options) { o.Log = config.Log{}.Logger(file) }
	for name, options := range map[string][]servertest.Option{"unlogged": nil, "logged": {logged}, "logged with a login": {logged, withLogins}} {
		s := servertest.StartWith(b, rain(48), options...)
		request := httptest.NewRequest(http.MethodGet, "/kpi/rain/sum/bars.png?every=day", nil)
		request.SetBasicAuth("ann", "ann-password")
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				reply := httptest.NewRecorder()
				if s.Server.ServeHTTP(reply, request); reply.Code != http.StatusOK {
					b.Fatal(reply.Code)
				}
			}
		})
	}
	if err := file.Close(); err != nil {
		b.Fatal(err)
	}
}
