package sitetest

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
	"kpiserver/static"
)

func TestLinksOfAChartPage(t *testing.T) {
	server := servertest.StartWith(t, plant())
	const (
		halls = "yield/rollup/line/groups.html?by=hall"
		june  = "from=2024-06-01&to=2024-06-30"
		east  = "yield/rollup/rank/entities.html?group=hall:East&" + june + "&sort=value"
		three = "yield/rollup/line/entities.html?entity=l3&group=hall:East&" + june
		tenth = "yield/values/line/entities.html?entity=l3&group=hall:East&from=2024-06-10&to=2024-06-10"
	)
	for _, c := range []struct{ page, link, want string }{
		// Down from a year to one measurement, and up again.
		{halls + "&every=month", "East · Jun 2024 · 97.23%", east},
		{east, "Line 3 · Jun 2024", three},
		{three, "Line 3 · 10 Jun 2024 · 41.5%", tenth},
		{tenth, "Line 3 · 10 Jun 2024 06:00 · 41%", strings.Replace(tenth, "line", "table", 1)},
		{three, "East", "yield/rollup/line/entities.html?group=hall:East&" + june},
		{east, "Yield", halls + "&" + june},
		// The worst come first, whichever side the target is on.
		{"noise/max/line/all.html?every=month", "All · Jun 2024", "noise/max/rank/entities.html?" + june},
		{"noise/compliance/line/all.html?every=month", "All · Jun 2024", "noise/compliance/rank/entities.html?" + june + "&sort=value"},
		// A click keeps the filters of other kinds, and the end of a bucket that the range cuts.
		{halls + "&every=month&group=East&group=West&entity=l1*&to=2024-06-20", "East · Jun 2024 (partial)",
			"yield/rollup/rank/entities.html?entity=l1*&group=hall:East&from=2024-06-01&to=2024-06-20&sort=value"},
		// A ranking is of the whole range, a chart is over time, and a table keeps the numbers.
		{halls + "&every=week", "Ranking", "yield/rollup/rank/groups.html?by=hall"},
		{"yield/rollup/rank/groups.html", "Line", halls},
		{"yield/rollup/rank/entities.html?limit=3", "Line", "yield/rollup/line/entities.html?sort=-value&limit=3"},
		{"yield/rollup/rank/groups.html", "Table", "yield/rollup/table/groups.html?every=all&by=hall&sort=-value&layout=long"},
		{"yield.html", "Heatmap", "yield/rollup/heatmap/entities.html"},
		{"yield.html", "Hall", halls},
		{halls, "Measured values", "yield/values/line/entities.html"},
		{halls, "95th percentile", "yield/percentile/line/groups.html?by=hall&p=95"},
		{halls + "&every=day", "30 days", "yield/rollup/line/groups.html?every=day&by=hall&from=latest-30d/d"},
		{halls + "&every=month", "30 days", halls + "&from=latest-30d/d"},
		{halls, "Asia/Tokyo", halls + "&tz=Asia/Tokyo"},
		// What has no meaning is not offered.
		{"parts/rollup/bars.html", "Share on target", ""},
		{"parts/rollup/bars.html?from=2024-06", "Hour", ""},
		{halls, "Stacked", ""},
	} {
		if got := strings.TrimPrefix(open(t, server, "/kpi/"+c.page).link(c.link), "/kpi/"); got != c.want {
			t.Errorf("%s, %q:\n got %s\nwant %s", c.page, c.link, got, c.want)
		}
	}
	var steps []string
	for _, a := range open(t, server, "/kpi/yield.html?from=2024-03&to=2024-03").all("a.step") {
		steps = append(steps, strings.Split(a.attribute("href"), "?")[1])
	}
	same(t, "earlier and later", steps, "from=2024-02-01&to=2024-02-29", "from=2024-04-01&to=2024-04-30")
}

func TestTableMarksAndCounts(t *testing.T) {
	server := servertest.StartWith(t, servertest.Data{
		Metrics: []kpi.Metric{{Key: "m", Dates: true, Target: kpi.Target{Min: kpi.BoundAt(0), Max: kpi.BoundAt(1500)}}},
		Members: []servertest.Member{member("side", "<b>", "a"), member("side", "<b>", "b"), member("side", "y", "c")},
		Measurements: append(append(
			series("m", "a", day(2024, 1, 1), 31*kpi.OneDay, 3, func(i int) float64 { return []float64{1000, 1500.04, -2}[i] }),
			series("m", "b", day(2024, 1, 1), kpi.OneDay, 1, constant(1001))...),
			series("m", "c", day(2024, 1, 1), kpi.OneDay, 2, constant(7))...),
	})
	const table = "/kpi/m/average/table/groups.html?every=month&to=2024-03-10"
	wide := open(t, server, table)
	same(t, "headings", wide.texts("thead th"), "Month", "<b>", "y")
	same(t, "wide", wide.texts("tbody td"), "1,000.50", "7.00", "1/2 ▲1,500.04", "–", "1/2 ▼-2.00*", "–")
	same(t, "counts", []string{wide.all("tbody td")[4].attribute("title")}, "1 measurement, 1 of 2 reporting, partial")
	same(t, "legend", wide.texts(".legend span"), "▲", "▼", "*", "3/4", "–")

	long := open(t, server, table+"&layout=long")
	same(t, "long headings", long.texts("thead th"), "Month", "Side", "Value", "Count", "Reporting", "Expected", "Partial")
	same(t, "long", long.all("tbody tr")[2].texts("td"), "<b>", "▼-2.00*", "1", "1", "2", "yes")
}

func TestTablePagesHoldEveryRowOnce(t *testing.T) {
	server := servertest.StartWith(t, plant())
	for _, table := range []string{"/kpi/parts/values/table.html?entity=l1", "/kpi/parts/sum/table/groups.html?every=day"} {
		var times []string
		for link := table; link != ""; {
			page := open(t, server, link)
			times, link = append(times, page.texts("tbody th")...), page.link("Next")
			if pager := page.texts(".pager")[0]; !strings.Contains(pager, "of 366") {
				t.Errorf("%s: the pager says %q", table, pager)
			}
		}
		for i := range 366 {
			if want := time.Date(2024, 1, 1+i, 0, 0, 0, 0, time.UTC).Format("2 Jan 2006"); len(times) != 366 || times[i] != want {
				t.Fatalf("%s: of %d rows, row %d is not %s", table, len(times), i, want)
			}
		}
		server.OK(t, open(t, server, table+"&page=9").link("Go to the first page"))
	}
}

func TestEmptyRangeSaysSoAndOffersTheWholeOne(t *testing.T) {
	server := servertest.StartWith(t, plant())
	for _, view := range []string{"values/line", "values/table", "max/heatmap", "max/table"} {
		page := open(t, server, "/kpi/yield/"+view+".html?from=2019&to=2019")
		same(t, view, page.texts(".empty h2"), "There are no measurements in this range.")
		same(t, view, []string{page.link("Show the whole range")}, "/kpi/yield/"+view+"/entities.html")
	}
}

func TestPageThenPictureThenCSVReadOnce(t *testing.T) {
	var read reads
	server := servertest.StartWith(t, plant(), read.option)
	page := open(t, server, "/kpi/yield/rollup/line/entities.html?from=2024-06")
	first := read.queries.Load()
	server.OK(t, page.all("figure img")[0].attribute("src"))
	server.OK(t, page.link("CSV"))
	if first == 0 || read.queries.Load() != first {
		t.Errorf("the page took %d queries, and with its picture and CSV %d", first, read.queries.Load())
	}
}

func TestPagesDoNotChangeWithTheClock(t *testing.T) {
	data := plant()
	data.Metrics = append(data.Metrics, kpi.Metric{Key: "stops", Rollup: kpi.RuleSum, EmptyIsZero: true})
	data.Measurements = append(data.Measurements, series("stops", "l1", day(2024, 1, 1), 50*kpi.OneHour, 100, constant(1))...)
	server := servertest.StartWith(t, data)
	for _, view := range []string{
		"yield/rollup/line/groups.html?", "stops/rollup/bars/all.html?", "stops/rollup/rank.html?", "stops/rollup/table.html?", "stops.html?",
		"yield/max/heatmap.html?from=now-3M&", "yield/max/table.html?every=all&from=now-3M&",
	} {
		at := func(now string) string {
			return strings.NewReplacer(now, "", url.QueryEscape(now), "").Replace(server.OK(t, "/kpi/"+view+"now="+now))
		}
		if at("2025-01-10T10:00:01Z") != at("2025-01-10T10:00:04Z") {
			t.Errorf("%s changes within seconds", view)
		}
	}
}

func TestPinnedLinkSpellsOutAllThatMoves(t *testing.T) {
	server := servertest.StartWith(t, plant())
	request, err := http.NewRequest(http.MethodHead, open(t, server, "/kpi/parts/sum/bars.html?from=latest-7d").link("Pinned link"), nil)
	if err != nil {
		t.Fatal(err)
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	if err := reply.Body.Close(); err != nil {
		t.Error(err)
	}
	if got := reply.Request.URL.String(); reply.StatusCode != http.StatusOK || !strings.Contains(got, "/kpi/parts/sum/bars/entities.html?every=day&from=2024-12-25&to=2024-12-31&tz=UTC&now=") {
		t.Errorf("status %d at %s", reply.StatusCode, got)
	}
}

func TestSnippetsKeepNamesAsText(t *testing.T) {
	server := servertest.StartWith(t, plant())
	link := server.URL + "/kpi/parts/values/line/entities.%s?entity=l1&title=%%3Cb%%3E%%5B%%22%%5D"
	as := func(suffix string) string { return fmt.Sprintf(link, suffix) }
	escaped := strings.NewReplacer("&", "&amp;")
	same(t, "snippets", open(t, server, strings.TrimPrefix(as("html"), server.URL)).texts(".snippets pre"),
		`<a href="`+escaped.Replace(as("html"))+`"><img src="`+escaped.Replace(as("png"))+`" width="800" height="450" alt="&lt;b&gt;[&#34;]: Daily values for Line 1"></a>`,
		`[![\<b\>\["\]: Daily values for Line 1](`+as("png")+`)](`+as("html")+`)`,
		`= Table.PromoteHeaders(Csv.Document(Web.Contents("`+as("csv")+`"), [Delimiter = ",", Encoding = 65001, QuoteStyle = QuoteStyle.Csv]))`,
		`=IMPORTDATA("`+as("csv")+`")`)
}

func TestCrowdedChartPagesStayUnder200KB(t *testing.T) {
	data, long := plant(), strings.Repeat("東京 & ", 12)
	for n := range 300 {
		data.Measurements = append(data.Measurements, series("wide", fmt.Sprint(long, n), day(2024, 1, 1), kpi.OneDay, 60, func(i int) float64 { return float64(i*n%97) / 7 })...)
	}
	data.Measurements = append(data.Measurements, series("dense", "l1", day(2024, 1, 1), kpi.OneMinute, 20000, func(i int) float64 { return float64(i * i % 997) })...)
	server := servertest.StartWith(t, data)
	for _, view := range []string{
		"yield.html", "yield/values/points.html?width=3000", "yield/rollup/line.html?every=week", "yield/rollup/heatmap.html?every=day",
		"parts/sum/area.html?every=day", "parts/sum/bars.html?every=day", "dense.html?width=4000",
		"wide.html", "wide/max/heatmap.html", "wide/max/heatmap.html?height=5000", "wide/max/rank.html?height=6000", "wide/max/spark.html?height=3000",
	} {
		body := server.OK(t, "/kpi/"+view)
		if areas := len(parse(t, body).all("area")); len(body) >= 200_000 || areas == 0 {
			t.Errorf("%s has %d bytes and %d areas", view, len(body), areas)
		}
	}
}

func TestStaticFilesAreSmallAndKeptForEver(t *testing.T) {
	server := servertest.StartWith(t, fleet(1))
	files, err := static.Files()
	if err != nil {
		t.Fatal(err)
	}
	total := 0
	for _, file := range files {
		reply := server.Get(t, file.Path)
		if total += len(reply.Body); reply.Body != string(file.Content) || !strings.Contains(reply.Header.Get("Cache-Control"), "immutable") {
			t.Errorf("%s: status %d, headers %v", file.Path, reply.Status, reply.Header)
		}
	}
	if total >= 60_000 {
		t.Errorf("scripts and styles have %d bytes", total)
	}
	same(t, "a file of another build", []string{server.Get(t, "/static/site.0123456789.css").Header.Get("Cache-Control")}, "no-store")
	same(t, "unknown file", []int{server.Get(t, "/static/static.go").Status}, http.StatusNotFound)
	server.OK(t, "/favicon.ico")
}
