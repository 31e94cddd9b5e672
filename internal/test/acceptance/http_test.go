package acceptance

import (
	"compress/gzip"
	"image/png"
	"io"
	"net/http"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/facets"
	"kpiserver/handlers"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func TestTheTypeComesFromTheSuffixThenTheParameterThenAccept(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData))
	for _, test := range []struct{ path, accept, want string }{
		{"/kpi/m.png?type=csv", "application/json", "image/png"},
		{"/kpi/m?type=csv", "application/json", "text/csv"},
		{"/kpi/m", "application/json, text/plain, */*", "application/json"},
		{"/kpi/m", "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8", "image/png"},
		{"/kpi/m", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"},
		{"/kpi/m", "text/html;q=0, text/xml;q=0.2, text/csv;q=0.3", "text/csv"},
		{"/kpi/m", "*/*", "text/html"},
		{"/kpi/m/", "", "text/html"},
		{"/kpi/x", "application/json", "application/problem+json"},
		{"/kpi/m?evry=day&type=png", "", "image/png"},
	} {
		header := server.Get(t, test.path, "Accept", test.accept).Header
		if got := header.Get("Content-Type"); !strings.HasPrefix(got, test.want) {
			t.Errorf("%s with Accept %q is %s", test.path, test.accept, got)
		}
		if varies := header.Values("Vary"); !strings.Contains(test.path, ".") && !strings.Contains(strings.Join(varies, ",")+",", "Accept,") {
			t.Errorf("%s varies with %q", test.path, varies)
		}
	}
}

func TestAnErrorForAnImageIsAPictureWithTheTrueStatus(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData))
	for path, want := range map[string]int{
		"/kpi/x.png": 404, "/kpi/m.png?width=90000": 400, "/kpi/m.png?width=1": 400, "/kpi/m.png?title=" + strings.Repeat("x", 9000): 414,
	} {
		response := server.Get(t, path)
		if _, err := png.Decode(strings.NewReader(response.Body)); err != nil || response.Status != want || response.Header.Get("Cache-Control") != "no-store" {
			t.Errorf("%.40s: status %d, %v, %v", path, response.Status, response.Header, err)
		}
	}
}

func TestOnlyGetAndHeadAreServed(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData))
	for _, method := range []string{http.MethodPost, http.MethodDelete, "BREW"} {
		if response := must(server.Do(method, "/kpi/m.json")); response.Status != 405 || !strings.Contains(response.Header.Get("Allow"), "GET") {
			t.Errorf("%s: %d %v", method, response.Status, response.Header)
		}
	}
	get, head := server.Get(t, "/kpi/m.png"), must(server.Do(http.MethodHead, "/kpi/m.png"))
	if head.Status != 200 || head.Body != "" || head.Header.Get("ETag") != get.Header.Get("ETag") || head.Header.Get("Content-Length") != strconv.Itoa(len(get.Body)) {
		t.Errorf("HEAD: %d %v", head.Status, head.Header)
	}
}

func unzip(body string) string {
	return string(must(io.ReadAll(must(gzip.NewReader(strings.NewReader(body))))))
}

func TestTextIsZippedAndLargeRepliesAreStreamed(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData+"\nload big a 2020-01-01 minute 1.5x100000"))
	for path, streamed := range map[string]bool{"/kpi/m.json": false, "/kpi/big.json": true} {
		plain, zipped := server.Get(t, path), server.Get(t, path, "Accept-Encoding", "br, gzip;q=0.5")
		if zipped.Header.Get("Content-Encoding") != "gzip" || unzip(zipped.Body) != plain.Body {
			t.Errorf("%s is not the same when zipped", path)
		}
		if hasETag := plain.Header.Get("ETag") != ""; hasETag == streamed {
			t.Errorf("%s has the ETag %q", path, plain.Header.Get("ETag"))
		}
		if head := must(server.Do(http.MethodHead, path)); head.Status != 200 {
			t.Errorf("HEAD %s: %d", path, head.Status)
		}
	}
	if points := fromJSON(t, server.OK(t, "/kpi/big.json")).Series[0].Points; len(points) != 100000 {
		t.Errorf("a streamed reply has %d points", len(points))
	}
	for path, accept := range map[string]string{"/kpi/m.png": "gzip", "/kpi/m.json": "gzip;q=0"} {
		if got := server.Get(t, path, "Accept-Encoding", accept).Header.Get("Content-Encoding"); got != "" {
			t.Errorf("%s with %s is encoded as %s", path, accept, got)
		}
	}
}

func TestAlternatesLeadToTheSameViewUnderTheBaseURL(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData), func(o *app.Options) { o.Config.BaseURL = "https://intranet.example/kpi/" })
	links := regexp.MustCompile(`<(/kpi/kpi/m/sum/bars/groups\.\w+\?by=region)>; rel="alternate"; type="([^"]+)"`).
		FindAllStringSubmatch(server.Get(t, "/kpi/m/sum/bars/groups.png").Header.Get("Link"), -1)
	if len(links) != 8 {
		t.Fatalf("the alternates are %q", links)
	}
	for _, link := range links {
		if response := server.Get(t, link[1]); response.Status != 200 || !strings.HasPrefix(response.Header.Get("Content-Type"), link[2]) {
			t.Errorf("%s: %d %s", link[1], response.Status, response.Header.Get("Content-Type"))
		}
	}
	if body := server.OK(t, "/kpi/m.json"); !strings.Contains(body, `"png":"https://intranet.example/kpi/kpi/m/values/line/entities.png"`) {
		t.Errorf("the links ignore the base URL: %s", body)
	}
}

func TestChangesShowAfterRefresh(t *testing.T) {
	const refresh = 300 * time.Millisecond
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := servertest.Import(t, engine.NewDatabase(t), scriptData(variedData).Feed)
		server := servertest.Start(t, servertest.DB(url), func(o *app.Options) { o.Config.Refresh = config.Duration(refresh) })
		old := server.Get(t, "/kpi/m.png")
		ask := func() servertest.Response {
			return server.Get(t, "/kpi/m.png", "If-None-Match", `"other", W/`+old.Header.Get("ETag"))
		}
		time.Sleep(refresh)
		if again := ask(); again.Status != 304 || again.Body != "" || again.Header.Get("ETag") != old.Header.Get("ETag") {
			t.Errorf("nothing changed, but: %d %v", again.Status, again.Header)
		}
		testdb.Exec(t, url, "UPDATE kpi_measurements SET value = 50 WHERE value = 2.5",
			"INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('new', 'stranger', '2020-05-01', 7)")
		time.Sleep(refresh)
		for range 20 {
			if changed := ask(); changed.Status != 200 || changed.Body == old.Body || changed.Header.Get("ETag") == old.Header.Get("ETag") {
				t.Fatalf("a row changed, but: %d %v", changed.Status, changed.Header)
			}
		}
		if got := server.OK(t, "/kpi/new.csv"); !strings.Contains(got, "stranger") || !strings.Contains(server.OK(t, "/kpi.json"), `"new"`) {
			t.Errorf("the new metric is %q", got)
		}
	})
}

func TestMaxAgeIsTheFreshnessThatRemains(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData), func(o *app.Options) { o.Config.Refresh = config.Duration(time.Hour) })
	time.Sleep(1100 * time.Millisecond)
	control := server.Get(t, "/kpi/m.csv").Header.Get("Cache-Control")
	if age := must(strconv.Atoi(regexp.MustCompile(`max-age=(\d+)`).FindStringSubmatch(control)[1])); age > 3598 || age < 3000 {
		t.Errorf("Cache-Control: %s", control)
	}
}

func TestURLsThatDifferInOneParameterShareNoReply(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData+"\ngroup kind Big a\nload long a 2020-01-01 1d 9 1 2 1 2 1 2 1 2 1 2 1 2 9"))
	const picture, sheet = "/kpi/m/average/line/groups.png?", "/kpi/m/percentile/line/entities.csv?"
	variants := map[string][2]string{
		"entity": {picture, "a"}, "group": {picture, "North"}, "every": {picture, "week"}, "by": {picture, "kind"},
		"from": {picture, "2020-01-02"}, "to": {picture, "2020-01-02"}, "tz": {picture, "Asia/Tokyo"}, "now": {picture, "2020-01-02"},
		"above": {picture, "3"}, "below": {picture, "9"}, "target": {picture, "5.."}, "limit": {picture, "1"},
		"width": {picture, "700"}, "height": {picture, "400"}, "scale": {picture, "2"}, "title": {picture, "T"}, "theme": {picture, "dark"},
		"ymin": {picture, "-50"}, "ymax": {picture, "50"}, "log": {picture, "1"}, "gaps": {"/kpi/m/average.png?", "connect"},
		"sort": {sheet + "p=50&", "value"}, "layout": {sheet + "p=50&", "long"}, "locale": {sheet + "p=50&", "de"}, "p": {sheet, "10"},
		"without": {picture, "a"}, "then_by": {picture, "kind"}, "others": {picture + "limit=1&", "1"},
		"of":      {"/kpi/m/distinct/line/all.csv?", "kind"},
		"compare": {picture, "previous"}, "as": {picture, "index"}, "reset": {picture + "as=running&", "month"},
		"window": {picture, "2"}, "smooth": {picture, "2"}, "subtitle": {picture, "S"}, "note": {picture, "N"},
		"charts": {"/kpi/m/average.pptx?", "native"}, "baseline": {"/kpi/long/average/control/all.csv?every=day&", "2020-01-02..2020-01-13"},
		"week_start": {picture + "every=week&", "sunday"}, "year_start": {picture + "every=year&", "april"},
	}
	for _, p := range facets.Parameters() {
		variant, found := variants[p.Name]
		if !found {
			if p.Name != "page" && p.Name != "trace" && p.Name != "share" { // the site's and the access tests have these
				t.Errorf("the parameter %s has no case here", p.Name)
			}
			continue
		}
		plain, changed := server.Get(t, variant[0]), server.Get(t, variant[0]+p.Name+"="+variant[1])
		if changed.Status != 200 || plain.Header.Get("ETag") == changed.Header.Get("ETag") || content(plain) == content(changed) {
			t.Errorf("%s=%s has no effect: status %d", p.Name, variant[1], changed.Status)
		}
	}
}

// content leaves out a picture's metadata, which differs with any URL.
func content(r servertest.Response) string {
	if _, pixels, isPicture := strings.Cut(r.Body, "IDAT"); isPicture {
		return pixels
	}
	return r.Body
}

func TestLimitsAreNamed(t *testing.T) {
	server := servertest.StartWith(t, fleet(20, 100), func(o *app.Options) {
		o.Config.Limits = config.Limits{Measurements: 1500, PercentileValues: 500, Points: 300, Pixels: 400_000, URLLength: 100}
	})
	for path, want := range map[string]string{
		"/kpi/m.json": "limits.measurements", "/kpi/m/median/line/all.json?to=2020-02": "limits.percentile_values",
		"/kpi/m/sum.json?every=day&to=2020-01": "limits.points", "/kpi/m.svg?width=900&entity=e1": "limits.pixels",
		"/kpi/m.json?title=" + strings.Repeat("x", 100): "limits.url_length",
	} {
		if response := server.Get(t, path); response.Status/100 != 4 || !strings.Contains(response.Body, want) {
			t.Errorf("%s: %d %.200s", path, response.Status, response.Body)
		}
	}
	server.OK(t, "/kpi/m/median.json?to=2020-02&every=month&sort=value")
}

func TestTheCSVOfAPictureHasTheSeriesThatItLeftOut(t *testing.T) {
	server := servertest.StartWith(t, fleet(200, 3))
	if picture := server.OK(t, "/kpi/m.svg"); !strings.Contains(picture, " of 200") {
		t.Error("the picture does not say how many series it shows")
	}
	if header := csvRows(server.OK(t, "/kpi/m.csv"))[0]; len(header) != 201 {
		t.Errorf("the CSV has %d columns", len(header))
	}
}

func TestARankingOfSeveralBucketsShowsTheLeaderOfTheLatest(t *testing.T) {
	data := fleet(60, 2)
	data.Measurements = append(data.Measurements, scriptData("load m riser 2020-01-01 day -900 77").Measurements...)
	picture := servertest.StartWith(t, data).OK(t, "/kpi/m/sum/rank.svg?every=day")
	if riser := strings.Index(picture, ">riser<"); riser < 0 || riser > strings.Index(picture, ">e59<") || !strings.Contains(picture, "2 Jan 2020") {
		t.Errorf("the leader is not first, or the day is not named:\n%s", picture)
	}
}

func TestAChartOfManyEmptyBucketsKeepsEveryValueAndFewPoints(t *testing.T) {
	var drawn [][]float64
	server := startWatched(t, scriptData("load m a 2020-01-01T00:00:07Z 12h 1 570 -50"), func(o *handlers.Options) {
		o.Extend = func(r *handlers.Registry) { r.Views["image"] = spyingView{View: r.Views["image"], shown: &drawn} }
	})
	var before, after runtime.MemStats
	server.ok(t, "/kpi/m.png")
	runtime.ReadMemStats(&before)
	server.ok(t, "/kpi/m/sum/points.png?every=second&from=2020-01-01&to=2020-01-12")
	runtime.ReadMemStats(&after)
	if perBucket := (after.TotalAlloc - before.TotalAlloc) / (12 * 86400); !slices.Equal(drawn[0], []float64{1, 570, -50}) || perBucket > 56 {
		t.Errorf("drew %v, with %d bytes a bucket", drawn, perBucket)
	}
}
