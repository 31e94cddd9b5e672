package model

import (
	"strings"
	"testing"
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
)

func modelOf(t *testing.T, url string, every kpi.Unit) *Model {
	path, query, _ := strings.Cut(url, "?")
	request, err := facets.Standard().Parse(path, query, "")
	if err != nil {
		t.Fatal(err)
	}
	return &Model{
		Request: request, Site: Site{Root: "/base"}, Zone: time.UTC, By: "region", Now: 40 * kpi.OneDay,
		Range: kpi.Range{To: 31 * kpi.OneDay}, Rolled: &Rolled{Every: kpi.One(every)},
	}
}

func TestRewritingSpellsOutWhatWouldChangeTheNumbers(t *testing.T) {
	bars := modelOf(t, "/kpi/m/sum/bars.html?from=now-1M&trace=1", kpi.Day).URL()
	rank := modelOf(t, "/kpi/m/sum/rank/groups.html", kpi.All).URL()
	for want, got := range map[string]Rewriter{
		"bars/entities.csv?from=now-1M":                                                              bars.Type(facets.CSV),
		"line/entities.html?from=now-1M":                                                             bars.Style(facets.Line),
		"rank/entities.html?every=day&from=now-1M&sort=name":                                         bars.Style(facets.Rank),
		"bars/groups.html?by=region&from=now-1M":                                                     bars.Grouping(facets.Groups),
		"table/groups.html?every=all&by=region&sort=-value":                                          rank.Style(facets.Table),
		"bars/entities.html?from=1970-01-02&to=1970-01-02":                                           bars.Range(kpi.Range{From: kpi.OneDay, To: 2 * kpi.OneDay}),
		"bars/entities.html?from=1970-01-01T00:00:00Z&to=1970-01-01T01:00:00Z":                       bars.Range(kpi.Range{To: kpi.OneHour}),
		"bars/entities.html?every=day&from=1970-01-01&to=1970-01-31&tz=UTC&now=1970-02-10T00:00:00Z": bars.Pinned(),
	} {
		if got.String() != "/base/kpi/m/sum/"+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
