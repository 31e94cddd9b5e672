package scaletest

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// compareTwins asks two servers for the same, in opposite orders, so that their
// caches differ. Each path has a %s for its type.
func compareTwins(t *testing.T, url string, patterns ...string) {
	t.Helper()
	var paths []string
	for _, pattern := range patterns {
		for _, suffix := range []string{"html", "png", "svg", "pdf", "csv", "xlsx", "xml", "json"} {
			paths = append(paths, fmt.Sprintf(pattern, suffix)+"&now=2025-04-10")
		}
	}
	small := func(o *app.Options) { o.Config.CacheSize = 2_000_000 }
	one, other := servertest.Start(t, servertest.DB(url), small), servertest.Start(t, servertest.DB(url), small)
	replies := map[string]servertest.Response{}
	for _, path := range paths {
		replies[path] = one.Get(t, path, "Host", "kpi.example")
	}
	for _, path := range slices.Backward(paths) {
		got, want := other.Get(t, path, "Host", "kpi.example"), replies[path]
		tag := want.Header.Get("ETag")
		if want.Status != http.StatusOK || tag == "" || got.Body != want.Body || got.Header.Get("ETag") != tag {
			t.Errorf("%s: one server gives %d, %s and %d bytes; the other %d, %s and %d bytes",
				path, want.Status, tag, len(want.Body), got.Status, got.Header.Get("ETag"), len(got.Body))
		}
		if again := other.Get(t, path, "Host", "kpi.example", "If-None-Match", tag); again.Status != http.StatusNotModified {
			t.Errorf("%s: with the other server's ETag, the status is %d", path, again.Status)
		}
	}
}

func TestTwoServersGiveTheSameBytesAndETags(t *testing.T) {
	compareTwins(t, servertest.Import(t, testdb.PostgreSQL(t), awkwardData().Feed),
		"/kpi/ratio.%s?from=latest-3d",
		"/kpi/ratio/average/area/groups.%s?every=day&tz=Europe/Berlin",
		"/kpi/ratio/median/heatmap/entities.%s?from=now-1w",
		"/kpi/daily/sum/rank/entities.%s?limit=4")
}
