package acceptance

import (
	"html"
	"regexp"
	"strconv"
	"testing"

	"kpiserver/internal/test/servertest"
)

// twelveTiles are of the demo, in every style that a review would use.
func twelveTiles() []string {
	return []string{
		"/kpi/sales,availability,latency/rollup/number/all?every=month&compare=1y",
		"/kpi/sales,availability,latency/rollup/scorecard/all",
		"/kpi/sales/sum/bars/all?every=month&compare=1y",
		"/kpi/sales/sum/bars/groups?by=category&every=month",
		"/kpi/sales/sum/rank/groups?by=customer&limit=10&compare=1y",
		"/kpi/sales/sum/area/groups?by=channel&every=week",
		"/kpi/sales/sum/panels/groups?by=region&every=week",
		"/kpi/sales/sum/control/all?every=week",
		"/kpi/sales/sum/heatmap/groups?by=category&every=month",
		"/kpi/latency/average/line/groups?by=region&every=day",
		"/kpi/availability/average/line/all?every=day",
		"/kpi/traffic/sum/bars/groups?by=region&every=month",
	}
}

// BenchmarkBoard gets a board of 12 tiles over HTTP, with its data cached. A new note has
// every tile worked out and drawn anew. A page's pictures are fetched one after another.
func BenchmarkBoard(b *testing.B) {
	server, round := servertest.Start(b), 0
	source := regexp.MustCompile(`<img[^>]* src="(/kpi/[^"]+)"`)
	for _, c := range []struct{ name, suffix, query string }{
		{"page", "html", ""}, {"pdf", "pdf", ""}, {"pptx", "pptx", ""}, {"native", "pptx", "&charts=native"}, {"xlsx", "xlsx", ""}, {"png", "png", ""},
	} {
		get := func(b *testing.B) {
			round++
			body := server.OK(b, spelledOut(c.suffix, twelveTiles()...)+"&from=latest-1y&note="+strconv.Itoa(round)+c.query)
			if c.suffix != "html" {
				return
			}
			pictures := source.FindAllStringSubmatch(body, -1)
			if len(pictures) != len(twelveTiles()) {
				b.Fatalf("the page has %d pictures", len(pictures))
			}
			for _, picture := range pictures {
				server.OK(b, html.UnescapeString(picture[1]))
			}
		}
		b.Run(c.name, func(b *testing.B) {
			get(b)
			b.ReportAllocs()
			for b.Loop() {
				get(b)
			}
		})
	}
}
