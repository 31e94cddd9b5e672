package sitetest

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"

	"kpiserver/internal/test/servertest"
)

// measure makes the reply anew each time, from data that the first one cached.
func measure(b *testing.B, server *servertest.Server, path func(i int) string) {
	get := func(i int) int {
		reply := httptest.NewRecorder()
		server.Server.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "http://localhost"+path(i), nil))
		if reply.Code != http.StatusOK {
			b.Fatalf("%s: status %d", path(i), reply.Code)
		}
		return reply.Body.Len()
	}
	bytes := get(1)
	b.ReportAllocs()
	for i := 2; b.Loop(); i++ {
		get(i)
	}
	b.ReportMetric(float64(bytes)/1000, "KB")
}

func BenchmarkChartPage(b *testing.B) {
	server := servertest.Start(b)
	for _, c := range []struct{ name, view string }{
		{"groups", "availability/rollup/line/groups.html?by=region"},
		{"ranking", "latency/rollup/rank/entities.html?from=latest-30d"},
		{"weekly", "latency/rollup/line/entities.html?from=latest-1y"},
		{"heatmap", "latency/rollup/heatmap/entities.html?from=latest-90d"},
		{"values", "latency/values/line/entities.html?by=region"},
	} {
		b.Run(c.name, func(b *testing.B) { // page has no effect on a chart, but makes another URL
			measure(b, server, func(i int) string { return "/kpi/" + c.view + "&page=" + strconv.Itoa(i) })
		})
	}
}

func BenchmarkMenuOf100000Entities(b *testing.B) {
	server := servertest.StartWith(b, fleet(100_000))
	for _, c := range []struct{ name, query string }{
		{"top", ""}, {"groups", "node=classification/load/rack"}, {"members", "node=group/load/rack/rack%2520399"},
		{"entities", "node=entities/load"}, {"last page", "node=entities/load&page=1000"}, {"show", "node=entities/load&show=entity/load/host-099999"},
		{"search common", "q=host"}, {"search rare", "q=host+99999"}, {"search none", "q=host-0x"}, {"search in metric", "node=metric/load&q=99999"},
	} {
		b.Run(c.name, func(b *testing.B) { measure(b, server, func(int) string { return "/menu.json?" + c.query }) })
	}
}

func BenchmarkHomeOf1000Metrics(b *testing.B) {
	server := servertest.StartWith(b, manyMetrics(1000, 100))
	open(b, server, "/") // until every target is checked
	measure(b, server, func(int) string { return "/" })
}
