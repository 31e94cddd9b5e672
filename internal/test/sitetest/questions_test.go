package sitetest

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// business has daily sales up to 10 March 2024, a monthly budget, two formulas, a meter that
// uses 1 kWh an hour, a price that holds, and rain whose times mark ends. From February 2024
// on, the East sells 5 a day where it sold 10.
func business(t *testing.T) *servertest.Server {
	t.Helper()
	db := testdb.SQLite(t)
	count := func(n int) string {
		return fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < %d) `, n)
	}
	testdb.Exec(t, db,
		`CREATE TABLE orders (day DATE, region TEXT, channel TEXT, sales REAL, cost REAL)`,
		count(2*800)+`INSERT INTO orders SELECT date('2022-01-01', (i / 2) || ' days'), iif(i % 2, 'West', 'East'), iif(i % 3, 'Web', 'Shop'), 10, 4 FROM n`,
		`UPDATE orders SET sales = 5 WHERE region = 'East' AND day >= '2024-02-01'`,
		`CREATE TABLE plan (month DATE, budget REAL)`,
		count(36)+`INSERT INTO plan SELECT date('2022-01-01', i || ' months'), 500 FROM n`,
		`CREATE TABLE house (at TIMESTAMP, room TEXT, meter REAL, price REAL, rain REAL)`,
		count(24*9+1)+`INSERT INTO house SELECT datetime('2024-03-01', i || ' hours'), 'Cellar', 1000 + i, iif(i % 50, NULL, i), 2 FROM n`)
	return startRead(t, configured(t, fmt.Sprintf(`sources:
  - db: %q
    tables:
      - {table: orders, time: day, dimensions: [region, channel], metrics: [sales, cost]}
      - {table: plan, time: month, metrics: [budget]}
      - {table: house, time: at, entity: room, metrics: [meter, price, rain]}
metrics:
  sales: {rollup: sum, target: {min: budget}}
  cost: {rollup: sum, better: lower, decimals: 2}
  budget: {rollup: sum}
  margin: {formula: '(sales - cost) / sales * 100', unit: '%%', decimals: 1}
  attained: {formula: 'sales / budget'}
  meter: {rollup: increase, unit: kWh}
  price: {rollup: last, empty: previous}
  rain: {rollup: sum, time_marks: end}
`, db)), "sales")
}

func cardOf(t *testing.T, home node, metric string) node {
	t.Helper()
	i := slices.Index(home.texts(".card h3"), metric)
	if i < 0 {
		t.Fatalf("there is no card of %s", metric)
	}
	return home.all(".card")[i]
}

func TestCardsShowTheirChangeAndTarget(t *testing.T) {
	t.Parallel()
	server := business(t)
	home := open(t, server, "/")
	for metric, want := range map[string][]string{
		"Sales":  {"435", "Total · Feb 2024", "▼ 29.8%, worse against the month before What changed?"},
		"Cost":   {"232.00", "Total · Feb 2024", "▼ 6.5%, better against the month before What changed?"},
		"Margin": {"46.7%", "Feb 2024", "▼ 13.3 points against the month before What changed?"},
		"Meter":  {"24kWh", "9 Mar 2024", "No change against the day before"},
		"Rain":   {"2", "9 Mar 2024 23:00 – 24:00", "No change against the hour before"},
	} {
		card := cardOf(t, home, metric)
		same(t, metric, slices.Concat(card.texts(".value"), card.texts(".when"), card.texts(".change")), want...)
	}
	sales := cardOf(t, home, "Sales")
	same(t, "against the budget", slices.Concat(sales.texts(".state"), sales.texts("footer span")[:1]), "✕ Off target", "Target ≥ 500 (Budget)")
	same(t, "first views", []string{home.link("Meter"), home.link("Price")}, "/kpi/meter/rollup/bars/entities.html", "/kpi/price/rollup/line/entities.html")
	changes := server.OK(t, strings.Replace(sales.link("What changed?"), ".html", ".csv", 1)+"&layout=long")
	if east, west := strings.Index(changes, "East"), strings.Index(changes, "West"); east < 0 || west < east || !strings.Contains(changes, ",-165,") {
		t.Errorf("the East, with -165, is not first in\n%s", changes)
	}
}

func TestControlsAskTheQuestions(t *testing.T) {
	t.Parallel()
	server := business(t)
	const view = "/kpi/sales/rollup/bars/groups.html?every=month&by=region"
	page := open(t, server, view)
	for label, want := range map[string]string{
		"A year earlier":     view + "&compare=1y",
		"The month before":   view + "&compare=previous",
		"Share of the total": view + "&as=share",
		"Year to date":       view + "&as=running&reset=year",
		"Rolling 12 months":  view + "&window=12",
		"What changed?":      "/kpi/sales/rollup/rank/groups.html?by=region&from=2024-03-01&to=2024-03-31&compare=1M&as=change",
	} {
		same(t, label, []string{page.link(label)}, want)
	}
	// 1 to 10 March is held against 1 to 10 February, which sold as much.
	changes := server.OK(t, strings.Replace(page.link("What changed?"), ".html", ".csv", 1)+"&layout=long")
	if !strings.Contains(changes, "East,0,10,") {
		t.Errorf("the change is not like for like:\n%s", changes)
	}
	same(t, "a window in quarters", []string{open(t, server, view+"&window=12").link("Quarter")},
		"/kpi/sales/rollup/bars/groups.html?every=quarter&by=region&window=4")
	same(t, "no share of an average", []string{open(t, server, view+"&as=share").link("Average")},
		"/kpi/sales/average/bars/groups.html?every=month&by=region")
	same(t, "a formula alone", []string{open(t, server, "/kpi/sales,margin/sum/line/all.html").all("a.metric")[0].attribute("href")},
		"/kpi/margin/rollup/line/all.html")
}

func TestAddingAMetricKeepsWhatItCanOfTheView(t *testing.T) {
	t.Parallel()
	server := business(t)
	list := open(t, server, "/menu.html?view="+url.QueryEscape("/kpi/sales/sum/line/groups.html?every=month&by=region"))
	for metric, want := range map[string]string{
		"Cost":   "/kpi/sales,cost/sum/line/groups.html?every=month&by=region",
		"Budget": "/kpi/sales,budget/sum/line/all.html?every=month",
	} {
		same(t, metric, []string{open(t, server, list.link(metric)).link("Live link")}, server.URL+want)
	}
	if slices.Contains(list.texts(".menu a"), "Sales") {
		t.Error("the view's own metric is offered")
	}
}

func TestNoLinkOfAQuestionLeadsToAnError(t *testing.T) {
	t.Parallel()
	server := business(t)
	crawl(t, server, server.URL, crawlSteps/2)
	for _, start := range []string{
		"sales/sum/area/groups.html?by=region&every=quarter&as=share&compare=1y",
		"sales/sum/line/all.html?every=month&as=running&reset=quarter&year_start=april",
		"sales/sum/line/all.html?every=week&compare=4w&window=4&smooth=2&week_start=sunday&from=2024",
		"margin/rollup/bars/groups.html?by=region&every=year&as=change",
		"attained/rollup/table/all.html?every=year",
		"sales,margin,budget/sum/line/all.html?every=year&as=index",
		"margin,cost/sum/rank/groups.html?by=channel&limit=1&others=1",
		"meter,sales/rollup/line/entities.html?from=2024-03",
		"meter/rollup/bars/entities.html?every=6h&compare=12h&from=2024-03-08",
		"price,rain/values/line/entities.html?from=2024-03-09",
	} {
		page := open(t, server, "/kpi/"+start)
		for _, a := range slices.Concat(page.all("main a"), page.all("area")) {
			link := strings.TrimPrefix(a.attribute("href"), server.URL)
			if !strings.Contains(link, ".html") || strings.Contains(link, "tz=") {
				continue
			}
			if reply := server.Get(t, link); reply.Status != http.StatusOK {
				t.Errorf("%s\nlinks to %s\nwhich is %d: %q", start, link, reply.Status, parse(t, reply.Body).texts(".lede"))
			}
		}
	}
}

func TestSeveralMetricsOfferOnlyFiltersThatAllHave(t *testing.T) {
	t.Parallel()
	server := startRead(t, func(*app.Options) {}, "sales") // the demo's shop and network have different regions
	for metrics, want := range map[string]bool{"sales,profit": true, "sales,traffic": false} {
		page := open(t, server, "/kpi/"+metrics+"/sum/line/all.html")
		same(t, metrics+" offers West", []bool{slices.Contains(page.texts(".options a"), "West")}, want)
	}
}

func TestAFiscalYearDrillsToItsMonths(t *testing.T) {
	t.Parallel()
	server := servertest.StartWith(t, plant())
	page := open(t, server, "/kpi/parts/rollup/bars/entities.html?entity=l1&every=year&year_start=april&from=FY2025&to=2025-06")
	same(t, "link", []string{page.all("area")[0].attribute("href")},
		"/kpi/parts/rollup/bars/entities.html?entity=l1&every=month&from=2024-04-01&to=2025-03-31&year_start=april")
}

func TestWeeklyDatesOpenInTheirOwnWeeks(t *testing.T) {
	t.Parallel()
	text := "week starting,orders\n"
	for week := range 8 {
		text += fmt.Sprintf("%s,%d\n", time.Date(2024, 12, 1+7*week, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), 100+week)
	}
	home := open(t, startRead(t, servedFile(t, text), "orders"), "/")
	card := cardOf(t, home, "Orders")
	for _, link := range []string{card.link("Orders"), card.all("img")[0].attribute("src")} {
		if !strings.Contains(link, "week_start=sunday") {
			t.Errorf("%s has other weeks", link)
		}
	}
	same(t, "period", card.texts(".when"), "19 – 25 Jan 2025")
}
