package sitetest

import (
	"net/http/httptest"
	"strings"
	"testing"

	"kpiserver/internal/test/servertest"
)

const activeFilters = "[...document.querySelectorAll('a.filter')].map((a) => a.textContent).join(' | ')"

func TestFromSuperstoresHomePageToTheRowsBehindABar(t *testing.T) {
	t.Parallel()
	server := startRead(t, businessSample(t, "superstore.csv"), "Sales")
	b := newTab(startBrowser(t), t, server.URL)
	const november = "&from=2020-11-01&to=2020-11-30"
	b.open("/")
	b.click(find(".card a", "Sales"))
	b.at("/kpi/Sales/sum/bars/groups.html?by=Category")
	b.clickMark("Technology · Nov 2020 · 49,919")
	b.at("/kpi/Sales/sum/rank/groups.html?group=Category:Technology&by=Sub-Category" + november)
	b.clickMark("Phones · Nov 2020 · 17,407")
	b.at("/kpi/Sales/sum/rank/groups.html?group=Category:Technology&group=Sub-Category:Phones&by=Segment" + november)
	b.clickMark("Corporate · Nov 2020 · 7,715")
	b.await("location.pathname", "/kpi/Sales/values/table/entities.html")
	b.await(activeFilters, "Category: Technology | Segment: Corporate | Sub-Category: Phones")
	const countAndSum = `((rows) => [rows.length, rows.reduce((sum, row) => sum + Number(row.cells[2].textContent.replace(',', '')), 0).toFixed(2)])(
		[...document.querySelectorAll('tbody tr')])`
	b.await(countAndSum, "15,7715.13")
}

func TestEventsInABrowser(t *testing.T) {
	t.Parallel()
	chromium := startBrowser(t)
	t.Run("a filter is searched for and removed", func(t *testing.T) {
		walkFiltering(newTab(chromium, t, startRead(t, smallShop(t), "amount").URL))
	})
	t.Run("a metric is searched for, added and taken away", func(t *testing.T) {
		walkAddingAMetric(newTab(chromium, t, servertest.Start(t).URL))
	})
	t.Run("the tree waits for a table", func(t *testing.T) {
		site, release := heldShop(t, 64<<20)
		server := httptest.NewServer(site)
		t.Cleanup(server.Close)
		walkWhileReading(newTab(chromium, t, server.URL), release)
	})
}

func walkFiltering(b tab) {
	const ranking = "/kpi/amount/sum/rank/groups.html?"
	b.open(ranking + "group=region:East&by=product")
	b.click(find("summary", "Filter"))
	b.click("document.querySelector('.narrow details:has(.find) summary')")
	b.await("document.activeElement.ariaLabel", "Search Customer")
	b.press(strings.Split("9999", "")...)
	b.click(find(".options a", "Customer 9999"))
	b.at(ranking + "group=customer:Customer 9999&group=region:East&by=product")
	b.await(activeFilters, "Customer: Customer 9999 | Region: East")
	b.click(find("a.filter", "Customer: Customer 9999"))
	b.at(ranking + "group=region:East&by=product")
}

func walkAddingAMetric(b tab) {
	b.open("/kpi/sales/sum/line/all.html?every=month")
	b.click(find("summary", "Add a metric"))
	b.await("document.activeElement.ariaLabel", "Search the metrics")
	b.press(strings.Split("marg", "")...)
	b.await("document.querySelector('.add .options').textContent", "Margin")
	b.click(find(".add .options a", "Margin"))
	b.at("/kpi/sales,margin/sum/line/all.html?every=month")
	b.click(find("a.metric", "Sales"))
	b.at("/kpi/margin/rollup/line/all.html?every=month")
}

func walkWhileReading(b tab, release func()) {
	b.open("/kpi.html")
	b.click("document.querySelector('#tree [aria-label=Amount] .twist')")
	b.click(`document.querySelector('#tree [aria-label="By region"] .twist')`)
	b.await("document.querySelector('#tree [role=status]').textContent", "0% has been read. This page goes on by itself.")
	release()
	b.await("[...document.querySelectorAll('#tree [data-kind=group]')].map((node) => node.ariaLabel)", "East,West")
}
