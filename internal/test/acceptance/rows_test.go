package acceptance

import (
	"fmt"
	"testing"
	"time"

	"kpiserver/internal/app"
)

var purchases = []string{
	"date,customer,category,channel,sales",
	"2022-05-02,Ann,Jam,web,4",
	"2022-05-03,Ann,Bread,shop,50",
	"2022-05-04,Bo,Jam,shop,7",
	"2022-05-05,Bo,Bread,shop,80",
	"2022-05-05,Bo,,web,9",
}

func TestARowCountsInItsOwnGroupOnly(t *testing.T) {
	path := writeCSV(t, purchases...)
	asGroup := func(o *app.Options) { o.FileOptions.Groups = []string{"category"} }
	for _, s := range []shop{serveFile(t, path), serveFile(t, path, asGroup)} {
		s.wantValues("/kpi/sales/sum/rank/groups.json?by=category", "Bread 130, Jam 11, (none) 9")
		s.wantValues("/kpi/sales/sum/rank/all.json", "150")
	}
}

func TestPairsAndFiltersAreNamed(t *testing.T) {
	s := serveCSV(t, purchases...)
	const pairs = "?by=channel&then_by=category&without=category:Bread"
	s.wantValues("/kpi/sales/sum/rank/groups.json"+pairs, "web / (none) 9, shop / Jam 7, web / Jam 4")
	s.wantText("/kpi/sales/sum/rank/groups.svg"+pairs, 200, "Total by channel and category · without category: Bread")
	s.wantText("/kpi/sales/sum/rank/groups.xml"+pairs, 200, `then_by="category"`, `first="shop" second="Jam"`)
	s.wantText("/kpi/rows/distinct/rank/all.svg?of=channel", 200, "Number of distinct channels")
	s.wantText("/kpi/rows/sum/bars/groups.svg?by=channel&every=day", 200, "Daily count by channel")
}

func TestRowsComeWithTheirLabels(t *testing.T) {
	s := serveCSV(t, append(purchases, "2022-05-06,Ann,=1+1,<b>,1")...)
	s.wantText("/kpi/sales.csv?layout=long", 200,
		"partial,category,channel\r\n", "2022-05-05,sales,Bo,9,,,,,(none),web\r\n", ",'=1+1,<b>\r\n")
	s.wantText("/kpi/sales/values/table.html", 200, ">Bread<", ">(none)<", "><b><")
	s.wantNoText("/kpi/sales/values/table.html", "><b><")
	s.wantCatalog("rows: category channel", "sales: category channel")
	for _, path := range []string{"/kpi.json", "/kpi.xml", "/kpi.csv", "/kpi/rows.json"} {
		s.wantNoText(path, "counts_rows")
	}
}

func TestEntitiesGoByTheNameOfTheirColumn(t *testing.T) {
	s := serveCSV(t, purchases...)
	s.wantValues("/kpi/sales/distinct/rank/all.json?of=customer", "2")
	s.wantText("/kpi/sales/distinct/rank/all.svg", 200, "Number of distinct customers")
	s.wantText("/kpi/sales/sum/rank/entities.svg", 200, "Total by customer")
	s.wantText("/kpi/sales/sum/rank/groups.csv?by=customer", 404, "Use the grouping entities")
	s.wantText("/kpi/sales/sum/rank/all.csv?group=customer:K1", 404, "Try entity=K1.")
	s.wantText("/kpi/sales/sum/rank/all.csv?without=customer:K1", 404, "Try without=K1.")
}

func TestAGroupLooksLikeATotalOnlyIfItIsTheLargest(t *testing.T) {
	for world, warns := range map[string]bool{"3": false, "30": true} {
		s := serveCSV(t, "date,customer,genre,sales", "2022-05-02,Ann,Rock,20", "2022-05-02,Ann,Jazz,10", "2022-05-02,Ann,World,"+world,
			"2022-05-03,Bo,Jazz,0", "2022-05-03,Bo,Rock,0", "2022-05-04,Bo,World,0")
		const path, advice = "/kpi/sales/sum/rank/all.svg", "without="
		if warns {
			s.wantText(path, 200, advice)
		} else {
			s.wantNoText(path, advice)
		}
	}
}

func TestARowWithoutAnEntityIsKept(t *testing.T) {
	s := serveCSV(t, "date,customer,amount", "2022-05-02,Ann,1", "2022-05-02,Bo,2", "2022-05-03,,4", "2022-05-04,Ann,8")
	s.wantValues("/kpi/amount/sum/rank.json", "Ann 9, (none) 4, Bo 2")
	s.wantValues("/kpi/amount/sum/rank/all.json", "15")
}

func TestEventsWithoutNumbersAreCounted(t *testing.T) {
	s := serveCSV(t, "ticket_id,created_at,customer,status",
		"T1,2022-05-02 08:10:00,Ann,open", "T2,2022-05-02 09:35:00,Bo,solved", "T3,2022-05-02 15:02:00,Ann,solved",
		"T4,2022-05-04 10:47:00,Bo,open", "T5,2022-05-05 07:21:00,Cy,open", "T6,2022-05-05 11:59:00,Bo,solved")
	const days = "?every=day&from=2022-05-02&to=2022-05-05"
	s.wantValues("/kpi/rows/sum/bars/all.json"+days, "3 0 1 2")
	s.wantValues("/kpi/rows/distinct/bars/all.json"+days, "2 0 1 2")
	s.wantValues("/kpi/rows/sum/bars/all.json?every=day", "3* 0 1 2*")
}

func TestRareEventsEndWithTheirData(t *testing.T) {
	s := serveCSV(t, "date,customer,sales",
		"2021-01-12,Ann,1", "2021-02-02,Bo,2", "2021-06-03,Ann,4", "2021-06-25,Bo,8", "2021-12-26,Ann,16", "2021-12-28,Bo,32")
	s.wantValues("/kpi/sales/sum/bars/all.json?every=year", "63")
	s.wantValues("/kpi/rows/sum/bars/all.json?every=quarter", "2 2 0 2")
}

// daily has so many rows of 1 on each day from 3 January 2021 on.
func daily(days, rows int) []string {
	lines := []string{"date,sales"}
	for day := range days {
		for range rows {
			lines = append(lines, time.Date(2021, 1, 3+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)+",1")
		}
	}
	return lines
}

func TestALullAtAnEndOfEventsLeavesItsBucketWhole(t *testing.T) {
	const yearly = "/kpi/sales/sum/bars/all.json?every=year"
	const toDecember30, toNovember30 = 362 + 365, 332 + 365
	events := serveCSV(t, daily(toDecember30, 2)...)
	events.wantValues(yearly, "726 728")
	events.wantValues(yearly+"&from=2021-01-04&to=2022-12-29", "724* 726*")
	events.wantValues(yearly+"&now=2022-12-31T12:00", "726 728*")
	serveCSV(t, daily(toNovember30, 2)...).wantValues(yearly, "726 668*")
	serveCSV(t, daily(toDecember30, 1)...).wantValues(yearly, "363* 364*")
}

// products has the revenues 1 to 20 in January, and 20 to 1 in February but for a lead of the tenth.
func products() []string {
	lines := []string{"month,product,revenue"}
	for i := 1; i <= 20; i++ {
		february := 21 - i
		if i == 10 {
			february = 25
		}
		lines = append(lines, fmt.Sprintf("2022-01,Item %d,%d", i, 100*i), fmt.Sprintf("2022-02,Item %d,%d", i, february))
	}
	return lines
}

func TestAPictureSaysWhatItLeavesOut(t *testing.T) {
	s := serveCSV(t, products()...)
	s.wantText("/kpi/revenue/sum/bars.svg?sort=-value&limit=5", 200, "Monthly sum by product, top 5 of 20", "Showing 5 of 20 products")
	s.wantNoText("/kpi/revenue/sum/bars.svg?sort=-value&limit=5", "total")
	s.wantText("/kpi/revenue/sum/line.json?limit=5", 200, `"note":"Showing 5 of 20 series"`)
	s.wantText("/kpi/revenue/sum/line.svg?limit=5", 200, "Showing 5 of 20 products")
	s.wantText("/kpi/revenue/sum/bars.svg?sort=-value&limit=5&others=1", 200, "Monthly total", ">(other)<")
	s.wantValues("/kpi/revenue/sum/bars.json?sort=-value&limit=1&others=1", "Item 20 2000 1, (other) 19000 223")
	s.wantText("/kpi/revenue/sum/area.svg", 200, ">Other<", ">Item 20<", "the rest are pooled", ">20,000<")
}

func TestARankingKeepsTheLeaderOfTheBucketThatItDraws(t *testing.T) {
	s := serveCSV(t, products()...)
	s.wantText("/kpi/revenue/sum/rank.svg?every=month&limit=2", 200, ">Item 10<", ">Item 1<")
	s.wantText("/kpi/revenue/sum/rank.svg?every=month&height=200&sort=-value", 200, ">Item 10<")
}

func TestARankingIsDatedByTheBucketThatItDraws(t *testing.T) {
	s := serveCSV(t, products()...)
	s.wantText("/kpi/revenue/sum/rank.svg?every=month", 200, ">Feb 2022 · ")
	s.wantNoText("/kpi/revenue/sum/rank.svg?every=month", "Jan")
}

func TestSeriesOfOneNameAreToldApart(t *testing.T) {
	s := serveSQL(t,
		"CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT)",
		"CREATE TABLE orders (id INTEGER PRIMARY KEY, ordered_at DATE, customer_id INTEGER REFERENCES customers (id), amount REAL)",
		"INSERT INTO customers VALUES (1, 'Ann Lee'), (2, 'Ann Lee'), (3, 'Bo Chan')",
		"INSERT INTO orders VALUES (1, '2022-05-02', 1, 10), (2, '2022-05-03', 2, 20), (3, '2022-05-04', 3, 5)")
	s.wantText("/kpi/amount/sum/rank/groups.svg?by=customer", 200, ">Ann Lee (1)<", ">Ann Lee (2)<", ">Bo Chan<")
}

func TestAnEntityThatLooksLikeATotalGetsAWarning(t *testing.T) {
	s := serveCSV(t, "Country,Indicator Name,2019,2020", "Chad,Exports,3,4", "Peru,Exports,5,7", "World,Exports,8,11")
	for _, path := range []string{"/kpi/Exports/sum/bars/all.svg", "/kpi/Exports/sum/area.svg", "/kpi/Exports/sum/table/all.html",
		"/kpi/Exports/sum/bars/all.json", "/kpi/Exports/sum/bars/all.xml"} {
		s.wantText(path, 200, "World looks like a total", "without=World")
		s.wantNoText(path+"?without=World", "looks like a total")
	}
	s.wantNoText("/kpi/Exports/sum/line.svg", "looks like a total")
	s.wantValues("/kpi/Exports/sum/bars/all.json?without=World", "8 11")
}

func TestBadQuestionsAboutRowsSayWhatWouldWork(t *testing.T) {
	fewPairs := func(o *app.Options) { o.Config.Limits.Pairs = 2 }
	s := serveFile(t, writeCSV(t, purchases...), fewPairs)
	for _, path := range []string{
		"/kpi/sales/sum/bars/groups.json?by=colour", "/kpi/sales/sum/bars/groups.json?by=channel&then_by=colour",
		"/kpi/sales/sum/bars/all.json?group=colour:red", "/kpi/sales/distinct/bars/all.json?of=colour",
	} {
		s.wantText(path, 404, "category, channel")
	}
	s.wantText("/kpi/sales/sum/bars/groups.json?by=channel&then_by=category", 400, "limits.pairs", `"parameter":"then_by"`)
}
