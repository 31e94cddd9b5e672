package sitetest

import (
	"strings"
	"testing"
	"time"

	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

func TestHomePutsWhatIsOffTargetFirst(t *testing.T) {
	server := servertest.StartWith(t, plant())
	home := open(t, server, "/")
	same(t, "sections", home.texts("main h2"), "Needs attention", "Air", "Volume")
	same(t, "metrics", home.texts(".card h3"), "Yield", "Noise", "Parts")
	same(t, "values", home.texts(".value"), "93.97%", "70dB", "1,400")
	same(t, "periods", home.texts(".when"), "Average of 14 · 31 Dec 2024 18:00 – 24:00", "Average of 14 · 31 Dec 2024", "Total of 14 · 31 Dec 2024")
	same(t, "states", home.texts(".state"), "✕ Off target", "✓ On target")
	same(t, "causes", home.texts(".who"), "1 of 14 off target Worst: Line 12, 43%")
	same(t, "views", []string{home.link("Yield"), home.link("Parts")}, "/kpi/yield/rollup/line/groups.html?by=hall", "/kpi/parts/rollup/bars/groups.html?by=hall")
	ranking := open(t, server, home.link("1 of 14 off target"))
	if worst := ranking.all("area")[0].attribute("alt"); !strings.HasPrefix(worst, "Line 12 ·") {
		t.Errorf("the ranking starts with %q", worst)
	}
	same(t, "the worst", []string{home.link("Line 12")}, "/kpi/yield/rollup/line/entities.html?entity=l12&every=6h&from=2024-12-17&to=2024-12-31")
	same(t, "what changed", []string{home.link("What changed?")},
		"/kpi/yield/rollup/rank/groups.html?by=hall&from=2024-12-31T18:00:00Z&to=2025-01-01T00:00:00Z&compare=6h&as=change")
	same(t, "a category", open(t, server, "/?category=Quality").texts(".card h3"), "Yield")
}

func TestHomeShowsNoUnfinishedPeriodAsACollapse(t *testing.T) {
	year := time.Now().UTC().Year()
	thisYear, lastYear := day(year, 1, 1), day(year-1, 1, 1)
	data := servertest.Data{Metrics: []kpi.Metric{{Key: "sales", Rollup: kpi.RuleSum, Cadence: kpi.One(kpi.Year)}, {Key: "survey", Dates: true}}}
	data.Measurements = append(series("sales", "a", lastYear, kpi.OneDay, 3, constant(10)), series("sales", "a", thisYear, 1, 1, constant(10))...)
	for _, entity := range []string{"a", "b", "c"} {
		data.Measurements = append(data.Measurements, series("survey", entity, day(2020, 1, 1), kpi.OneDay, 5, constant(6))...)
	}
	data.Measurements = append(data.Measurements, series("survey", "a", day(2020, 1, 6), 1, 1, constant(99))...)
	same(t, "values", open(t, servertest.StartWith(t, data), "/").texts(".value"), "30", "6")
}

func TestHomeNamesTheTimeOfTheLatestValue(t *testing.T) {
	data := servertest.Data{Metrics: []kpi.Metric{{Key: "census", Dates: true}}}
	data.Measurements = series("load", "a", day(2020, 1, 1)+2*kpi.OneMinute, 5*kpi.OneMinute, 9, constant(1))
	for year := 1992; year <= 2007; year += 5 {
		data.Measurements = append(data.Measurements, series("census", "a", day(year, 1, 1), 1, 1, constant(1))...)
	}
	same(t, "times", open(t, servertest.StartWith(t, data), "/").texts(".when"), "2007", "1 Jan 2020 00:42")
}

func TestHomeOfManyMetricsIsPagedAndReadsOnlyTheRecentPast(t *testing.T) {
	const metrics, days = 40, 4000
	var read reads
	server := servertest.StartWith(t, manyMetrics(metrics, days), read.option)
	home := open(t, server, "/")
	cards := home.texts(".card h3")
	if cards[0] != "m0039" || len(cards) == metrics || home.all(".card img")[0].attribute("loading") != "lazy" {
		t.Errorf("the first page has %q", cards)
	}
	if all := append(cards, open(t, server, home.link("Next")).texts(".card h3")...); len(all) != metrics {
		t.Errorf("both pages have %q", all)
	}
	if rows := read.rows.Load(); rows == 0 || rows > metrics*days/4 {
		t.Errorf("%d of %d measurements were read", rows, metrics*days)
	}
}
