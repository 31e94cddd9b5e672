package acceptance

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
)

// serveLedger has sales with a budget, costs that end a month sooner, and a formula.
func serveLedger(t *testing.T) shop {
	t.Helper()
	path := writeTemporary(t, "kpiserver.yaml", `metrics:
  sales: {name: Sales, unit: EUR, rollup: sum, decimals: 1, target: {min: budget}, source: =Books}
  cost: {name: Cost, unit: USD, rollup: sum}
  twin: {name: Cost, formula: 'sum(cost)'}
  odd: {name: Cost (earlier), formula: 'sum(cost)'}
  budget: {name: Budget, rollup: sum}
  ratio: {formula: 'sum(cost) / sum(sales) * 100', unit: '%'}
`)
	loaded := must(config.Load(path, func(string) (string, bool) { return "", false }))
	return serveFile(t, writeCSV(t, "date,shop,sales,cost,budget",
		"2021-01-01,a,100,50,90", "2021-02-01,a,0,10,90", "2021-03-01,a,80,,90",
		"2021-01-01,b,10,5,20", "2021-02-01,b,27.5,1,20", "2021-03-01,b,30,,21",
	), func(o *app.Options) { o.Config.Metrics = loaded.Metrics })
}

func TestCSVOfSeveralMetricsComparisonsAndTargets(t *testing.T) {
	const long = "time,metric,series,value,count,reporting,expected,partial"
	s := serveLedger(t)
	for path, want := range map[string][]string{
		"sales,cost.csv?to=2021-01":                                {"time,Sales: a,Sales: b,Cost: a,Cost: b", "2021-01-01,100,10,50,5"},
		"sales,cost.csv?to=2021-01&entity=a&layout=long":           {long, "2021-01-01,sales,a,100,,,,", "2021-01-01,cost,a,50,,,,"},
		"cost,twin/sum/line/all.csv?every=month&to=2021-01":        {"time,Cost (cost),Cost (twin)", "2021-01-01,55,55"},
		"cost/sum/line/all.csv?every=month&from=2021-02&as=change": {"time,All", "2021-02-01,-44"},
		"sales,cost/sum/line/all.csv?every=month&to=2021-02&compare=1M": {
			"time,Sales,Sales (earlier),Cost,Cost (earlier)", "2021-01-01,110,,55,", "2021-02-01,27.5,110,11,55",
		},
		"cost,odd/sum/line/all.csv?every=month&from=2021-02&compare=1M": {
			"time,Cost,Cost (earlier) (earlier),Cost (earlier),Cost (earlier) (earlier) (earlier)", "2021-02-01,11,55,11,55",
		},
		"sales,cost/sum/line/all.csv?every=month&from=2021-02&to=2021-02&compare=1M&layout=long": {
			long + ",earlier,change,change_percent,earlier_partial,target_min",
			"2021-02-01,sales,all,27.5,2,2,2,false,110,-82.5,-75,false,110", "2021-02-01,cost,all,11,2,2,2,false,55,-44,-80,false,",
		},
		"sales,cost/sum/line/all.csv?every=quarter&layout=long": {
			long + ",target_min", "2021-01-01,sales,all,247.5,6,2,2,false,331", "2021-01-01,cost,all,66,4,2,2,true,",
		},
	} {
		got := strings.Split(strings.Trim(s.OK(t, "/kpi/"+path), "\uFEFF\r\n"), "\r\n")
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", path, diff)
		}
	}
}

func TestDocumentsSayWhatWasDone(t *testing.T) {
	s := serveLedger(t)
	s.wantText("/kpi/sales,ratio/rollup/line/all.json?every=month&compare=1M&year_start=april", 200,
		`"compare":"1M","year_start":"april"`, `"metrics":[{"key":"sales"`, `"decimals":1`, `"target":{"min_metric":"budget"}`,
		`"metric":"ratio","unit":"%"`, `"earlier":null,"change":null,"change_percent":null,"earlier_partial":true,"target_min":110}`,
		`"earlier":110,"change":-82.5,"change_percent":-75,"earlier_partial":false,"target_min":110}`)
	s.wantValues("/kpi/sales,cost/sum/line/all.json?every=quarter", "All 247.5, All 66*")
	s.wantText("/kpi/sales/sum/line/all.json?every=week", 200, `"target_note":"No target: Budget is coarser`)
	s.wantNoText("/kpi/ratio/rollup/line/all.json", `"rollup":`, "mean")
	s.wantNoText("/kpi/cost/sum/line/all.json", `"metrics"`, "earlier", "target", "_start")
	s.wantText("/kpi.csv", 200, "'=Books,,budget,", "/kpi/ratio/rollup/", "sum(cost) / sum(sales) * 100")
}

func TestXMLOfComparisonsAndTargetsFollowsItsSchema(t *testing.T) {
	s := serveLedger(t)
	valid := xmlValidator(t, s.Server)
	for path, want := range map[string]string{
		"/kpi.xml":            `<target min_metric="budget">`,
		"/kpi/sales,cost.xml": `</links><metrics><metric key="sales"`,
		"/kpi/sales,ratio/rollup.xml?every=month&compare=1M":            `earlier="100" change="-100" change_percent="-100" earlier_partial="false" target_min="90"/>`,
		"/kpi/sales/sum.xml?every=month&as=running&reset=year&smooth=2": `as="running" reset="year" smooth="2"`,
		"/kpi/sales/sum.xml?every=week&week_start=sunday&window=2":      `window="2" week_start="sunday" target_note="No target`,
	} {
		s.wantText(path, 200, want)
		if err := valid(s.OK(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestWorkbookShowsEachCellByItsOwnMetricAndTarget(t *testing.T) {
	s := serveLedger(t)
	const path = "/kpi/sales,cost/sum/line/all.xlsx?every=month&compare=1M"
	book := openWorkbook(t, s.OK(t, path))
	if diff := cmp.Diff([]string{"2021-02-01", "27.5", "110.0", "11", "55"}, must(book.GetRows("Data"))[2]); diff != "" {
		t.Error(diff)
	}
	isOff := func(path, cell string) bool {
		book := openWorkbook(t, s.OK(t, path))
		font := must(book.GetStyle(must(book.GetCellStyle("Data", cell)))).Font
		return font != nil && font.Bold
	}
	for cell, want := range map[string]bool{"B2": false, "B3": true, "B4": true, "D3": false} {
		if isOff(path, cell) != want {
			t.Errorf("%s is off target: %v, want %v", cell, !want, want)
		}
	}
	if isOff("/kpi/sales/sum/line/all.xlsx?every=year", "B2") {
		t.Error("a partial bucket is judged")
	}
	about := slices.Concat(rawRows(book, "About")...)
	for _, fact := range []string{"EUR", "USD", "at least Budget", "=Books", "1M"} {
		if !slices.Contains(about, fact) {
			t.Errorf("the About sheet lacks %s: %q", fact, about)
		}
	}
	long := rawRows(openWorkbook(t, s.OK(t, path+"&layout=long")), "Data")
	if diff := cmp.Diff([]string{"44228", "sales", "all", "27.5", "2", "2", "2", "0", "110", "-82.5", "-75", "0", "110"}, long[2]); diff != "" {
		t.Error(diff)
	}
	if counts := must(openWorkbook(t, s.OK(t, "/kpi/sales/count/line/all.xlsx?every=month")).GetRows("Data")); counts[1][1] != "2" {
		t.Errorf("a count shows as %q", counts[1][1])
	}
}

func TestPageShowsEachCellByItsOwnMetricAndTarget(t *testing.T) {
	s := serveLedger(t)
	s.wantText("/kpi/sales,cost/sum/table/all?every=month&compare=1M", 200, "Sales (earlier)",
		`<data value="110">€110.0</data>`, `<data value="55">$55</data>`, "-€82.5 <small>(-75.0%)</small>",
		`▼</b><data value="27.5">`, "Sales below the target of at least Budget")
	s.wantText("/kpi/sales,cost/sum/table?every=quarter&year_start=february&layout=long", 200, "Q1 2021/22", "Cost: b", ">$", ">Target<")
	s.wantNoText("/kpi/sales/sum/table/all?every=year", "below target")
	s.wantText("/kpi/sales/sum/table/all?every=month&as=index", 200, `<data value="25">25</data>`)
}
