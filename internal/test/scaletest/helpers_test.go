package scaletest

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"kpiserver"
	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/handlers"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
	"kpiserver/model"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// calls notes the names of a source's queries.
type calls struct {
	mutex   sync.Mutex
	queries []string
}

func (c *calls) observe(_ context.Context, call dao.Call) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.queries = append(c.queries, call.Query)
}

// during counts how often each query runs while do does.
func (c *calls) during(do func()) map[string]int {
	c.mutex.Lock()
	before := len(c.queries)
	c.mutex.Unlock()
	do()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	counts := map[string]int{}
	for _, query := range c.queries[before:] {
		counts[query]++
	}
	return counts
}

func open(t testing.TB, url string) (*sqlsource.Source, *calls) {
	t.Helper()
	noted := new(calls)
	source, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: url, Observe: noted.observe})
	check(t, err)
	t.Cleanup(func() { check(t, source.Close()) })
	return source, noted
}

// server serves a source that a test has wrapped.
type server struct {
	*httptest.Server
	dao *dao.DAO
}

type settings struct {
	cacheBytes int64
	refresh    time.Duration
	limits     model.Limits
}

func serve(t testing.TB, source dao.Source, s settings) server {
	t.Helper()
	quiet := slog.New(slog.DiscardHandler)
	data, err := dao.New(t.Context(), dao.Options{Sources: []dao.NamedSource{{Name: "test", Source: source, Refresh: s.refresh}}, CacheBytes: s.cacheBytes, Log: quiet})
	check(t, err)
	t.Cleanup(data.Close)
	handler, err := handlers.New(handlers.Options{DAO: data, Table: kpiserver.HandlerTable(), Zone: time.UTC, BaseURL: "https://kpi.example", Limits: s.limits, Log: quiet})
	check(t, err)
	listening := httptest.NewServer(handler)
	t.Cleanup(listening.Close)
	return server{listening, data}
}

func (s server) get(path string) (servertest.Response, error) {
	response, err := s.Client().Get(s.URL + path)
	if err != nil {
		return servertest.Response{}, err
	}
	body, err := io.ReadAll(response.Body)
	return servertest.Response{Status: response.StatusCode, Header: response.Header, Body: string(body)}, errors.Join(err, response.Body.Close())
}

func (s server) ok(t testing.TB, path string) string {
	t.Helper()
	response, err := s.get(path)
	if err != nil || response.Status != http.StatusOK {
		t.Fatalf("GET %s: %d %.400q, %v", path, response.Status, response.Body, err)
	}
	return response.Body
}

// hourly adds a measurement for each hour from 2024 on.
func hourly(data *servertest.Data, metric, entity string, hours int) {
	start := kpi.TimeOf(time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC))
	data.Measurements = slices.Grow(data.Measurements, hours)
	for hour := range hours {
		data.Measurements = append(data.Measurements,
			kpi.Measurement{Metric: metric, Entity: entity, Time: start + kpi.Time(hour)*kpi.OneHour, Value: float64(hour%97) / 10, Weight: 1})
	}
}

// largeDatabase has enough for summaries to pay: the metric load, of 20
// entities in 2 groups, every 10 minutes from 2024 on.
func largeDatabase(t testing.TB) string {
	t.Helper()
	url := servertest.Import(t, testdb.MariaDB(t), servertest.Data{Metrics: []kpi.Metric{{Key: "load"}}}.Feed)
	testdb.Exec(t, url, `INSERT INTO kpi_measurements (metric, entity, time, value)
		SELECT 'load', CONCAT('e', 10 + seq DIV 15000), '2024-01-01' + INTERVAL 10 * (seq MOD 15000) MINUTE, RAND(1) FROM seq_0_to_299999`,
		"INSERT INTO kpi_group_members SELECT 'side', IF(seq MOD 2, 'odd', 'even'), CONCAT('e', seq) FROM seq_10_to_29")
	return url
}
