package sitetest

import (
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
)

func TestCardsOfEventsShowAWholePeriod(t *testing.T) {
	home := open(t, startRead(t, shop(t, (2*365+31+10)*24, 60), "amount"), "/")
	same(t, "metrics", home.texts(".card h3"), "Amount", "Orders")
	same(t, "values", home.texts(".value"), "7,440", "744")
	same(t, "periods", home.texts(".when"), "Total · Jan 2025", "Jan 2025")
	same(t, "the view", []string{home.link("Amount")}, "/kpi/amount/sum/bars/groups.html?by=category")
}

func TestABarLeadsThroughTheDimensionsToItsRows(t *testing.T) {
	server := startRead(t, smallShop(t), "amount")
	page := open(t, server, "/kpi/amount/sum/bars/groups.html?every=month&by=category")
	const june = "&from=2023-06-01&to=2023-06-30"
	for _, step := range []struct{ bar, want string }{
		{"Tea · Jun 2023 · 3,600", "sum/rank/groups.html?group=category:Tea&by=product" + june},
		{"Product 1 · Jun 2023 · 1,800", "sum/rank/groups.html?group=category:Tea&group=product:Product%201&by=region" + june},
		{"East · Jun 2023 · 600", "values/table/entities.html?group=category:Tea&group=product:Product%201&group=region:East" + june + "&layout=long"},
	} {
		link := page.link(step.bar)
		if link != "/kpi/amount/"+step.want {
			t.Fatalf("%s leads to %q", step.bar, link)
		}
		page = open(t, server, link)
	}
	same(t, "columns", page.texts("thead th"), "Time", "Amount", "Payment", "Product", "Region", "Category", "Customer")
	if rows := len(page.all("tbody tr")); rows != 60 {
		t.Errorf("the bar of 600 has %d rows of 10", rows)
	}
}

func TestAHandfulOfRowsIsNotBrokenDownFurther(t *testing.T) {
	server := startRead(t, smallShop(t), "amount")
	page := open(t, server, "/kpi/amount/sum/rank/groups.html?group=region:East&by=product&from=2023-06-01&to=2023-06-01")
	if link := page.link("Product 1 ·"); !strings.Contains(link, "/values/table/") {
		t.Errorf("a bar of two rows leads to %q", link)
	}
}

func TestFiltersAreAddedAndRemovedOneByOne(t *testing.T) {
	server := startRead(t, smallShop(t), "amount")
	const view = "/kpi/amount/sum/rank/groups.html?"
	page := open(t, server, view+"by=product&without=payment:Card")
	for _, group := range []string{"East", "Tea"} {
		page = open(t, server, page.all(".narrow")[0].link(group))
	}
	same(t, "filters", page.texts("a.filter"), "Category: Tea", "Region: East", "without Payment: Card")
	page = open(t, server, page.link("Region: East"))
	same(t, "filters left", page.texts("a.filter"), "Category: Tea", "without Payment: Card")
	same(t, "the last but one", []string{page.link("without Payment: Card")}, view+"group=category:Tea&by=product")
}

func TestRowsWithDimensionsCanBeLaidOutWide(t *testing.T) {
	server := servertest.Start(t, servedFile(t, "date,station,sky,wind\n"+
		"2024-01-01,A,clear,1\n2024-01-01,B,grey,2\n2024-01-02,A,grey,3\n2024-01-02,B,clear,4\n"+
		"2024-01-03,A,grey,5\n2024-01-03,B,grey,6\n"))
	long := open(t, server, "/kpi/wind/values/table/entities.html")
	same(t, "long", long.texts("thead th"), "Date", "Station", "Value", "Sky")
	same(t, "wide", open(t, server, long.link("One per time")).texts("thead th"), "Date", "A", "B")
}

func TestALargeDimensionIsSearchedAndPaged(t *testing.T) {
	t.Parallel()
	server := startRead(t, shop(t, 200_000, 5), "amount")
	const customers = "/menu.json?node=classification/amount/customer"
	first, labels := getMenu(t, server, customers)
	_, following := getMenu(t, server, first.Next)
	same(t, "the pages' ends", []string{labels[0], labels[len(labels)-1], following[0]}, "Customer 0", "Customer 99", "Customer 100")
	for _, search := range []string{customers + "&q=199999", "/menu.json?q=199999"} {
		_, hits := getMenu(t, server, search)
		same(t, search, hits, "Customer 199999")
	}

	page := open(t, server, "/open?metric=amount")
	for _, text := range []string{"Customer", "the table", "Next"} {
		page = open(t, server, page.link(text))
		if links := len(page.all("a")) + len(page.all("area")); links > 500 {
			t.Errorf("%q leads to a page with %d links", text, links)
		}
	}
}

func TestBusinessSamplesOpenOnTotalsOfWhatWasSold(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ file, metric, card, view string }{
		{"superstore.csv", "Sales", "Sales", "/kpi/Sales/sum/bars/groups.html?by=Category"},
		{"chinook.sqlite", "revenue", "Revenue", "/kpi/revenue/rollup/bars/groups.html?by=genre&sort=-value&limit=8&others=1"},
		{"northwind.sqlite", "revenue", "Revenue", "/kpi/revenue/rollup/bars/groups.html?every=month&by=category"},
	} {
		t.Run(c.file, func(t *testing.T) {
			server := startRead(t, businessSample(t, c.file), c.metric)
			same(t, "the view", []string{open(t, server, "/").link(c.card)}, c.view)
			crawl(t, server, server.URL, crawlSteps/2)
		})
	}
}

func TestNoLinkOfAShopLeadsToAnError(t *testing.T) {
	t.Parallel()
	server := startRead(t, smallShop(t), "amount")
	crawl(t, server, server.URL, crawlSteps/2)
}

func TestAFewSalesAreEventsThoughTheyLookMonthly(t *testing.T) {
	server := servertest.Start(t, servedFile(t, "date,region,category,product,sales\n"+
		"2026-01-05,West,Tea,Sencha,4\n2026-01-05,East,Coffee,Espresso,1\n2026-01-19,West,Coffee,Espresso,3\n"+
		"2026-02-02,East,Tea,Assam,1\n2026-02-02,West,Tea,Sencha,2\n2026-02-17,West,Coffee,Mocha,2\n"))
	same(t, "the view", []string{open(t, server, "/").link("Sales")}, "/kpi/sales/sum/bars/groups.html?by=category")
}

func TestEventsAreNotSplitByTheGroupsOfOtherMetrics(t *testing.T) {
	page := open(t, startRead(t, func(*app.Options) {}, "sales"), "/kpi/sales/sum/bars/all.html")
	if page.link("Channel") == "" || page.link("Kind") != "" {
		t.Errorf("the demo's shop is split by channel at %q, and by the network's kind at %q", page.link("Channel"), page.link("Kind"))
	}
}
