package acceptance

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
)

// serveWithSettings serves files, with the text under the configuration's key metrics.
func serveWithSettings(t *testing.T, metrics string, files ...string) shop {
	t.Helper()
	path := writeTemporary(t, "kpiserver.yaml", "metrics:\n  "+strings.ReplaceAll(metrics, "\n", "\n  "))
	loaded := must(config.Load(path, func(string) (string, bool) { return "", false }))
	return shop{Server: servertest.Start(t, func(o *app.Options) { o.Config, o.Files = loaded, files }), t: t}
}

func teaShop(t *testing.T) shop {
	sales := writeTemporary(t, "sales.csv", `date,customer,region,product,sales,profit
2024-01-01,c1,West,Tea,10,1
2024-01-01,c2,West,Jam,40,20
2024-01-20,c3,East,Tea,30,3
2024-02-10,c4,West,Tea,20,10
2024-02-29,c5,West,Tea,5,0
2025-01-05,c6,West,Tea,100,50
2025-01-05,c7,East,Oil,50,5
2025-01-31,c0,East,Tea,10,5
2025-02-15,c2,West,Tea,60,6
`)
	plan := writeTemporary(t, "plan.csv", "month,budget\n2024-12-01,90\n2025-01-01,150\n2025-02-01,200\n2025-03-01,300\n")
	visits := writeTemporary(t, "visits.csv", "time,visits\n2025-01-31T22:30:00Z,4\n2025-01-31T23:30:00Z,6\n2025-02-01T00:30:00Z,10\n")
	return serveWithSettings(t, `sales: {cadence: day}
profit: {cadence: day}
budget: {rollup: sum, source: Finance}
margin: {formula: 'sum(profit) / sum(sales) * 100', unit: '%'}
of_plan: {formula: 'sum(sales) / budget * 100'}
tea: {formula: 'count(sales, "product:Tea") / count(sales) * 100'}`, sales, plan, visits)
}

func TestAFormulaIsWorkedOutLast(t *testing.T) {
	s := teaShop(t)
	s.wantValues("/kpi/margin/rollup/rank/groups.json?by=product&from=2024&to=2024&limit=1&others=1", "Jam 50, (other) 21.538461538")
	s.wantValues("/kpi/margin/rollup/line/all.json?every=month&from=2024-01&to=2024-03&as=running", "30 32.380952381 32.380952381")
	s.wantValues("/kpi/tea/rollup/rank/groups.json?by=region&sort=name", "East 66.666666667, West 83.333333333")
	s.wantValues("/kpi/tea/rollup/rank/all.json?group=product:Jam", "0")
	s.wantValues("/kpi/of_plan/rollup/line/all.json?every=month&from=2024-12&to=2025-01", "- 106.66666667")
	s.wantValues("/kpi/of_plan/rollup/line/all.json?every=month&from=2025-01", "106.66666667 30* -*")
	s.wantText("/kpi/margin.json", 200, `"value"`)
	s.wantText("/kpi/of_plan/rollup/line/groups.json?by=product", 404, "product")
}

func TestAComparisonIsLikeForLike(t *testing.T) {
	s := teaShop(t)
	s.wantValues("/kpi/sales/sum/line/all.json?every=month&from=2025&as=change&compare=1y", "80 40*")
	s.wantValues("/kpi/sales/sum/line/all.json?every=month&from=2025&to=2025-01-10&as=percent_change&compare=1y", "200*")
	s.wantValues("/kpi/sales/count/line/all.json?every=month&to=2024-02&as=change", "- -1")
	s.wantValues("/kpi/sales/sum/rank/groups.json?by=product&from=2025-01&to=2025-01&as=change&compare=1y", "Tea 70, Oil 50, Jam -40")
	s.wantValues("/kpi/sales/count/line/groups.json?by=product&every=month&from=2025&as=change&compare=1y&sort=value&limit=1", "-1 0*")
}

func TestAWindowThatStartsBeforeTheDataIsPartial(t *testing.T) {
	s := teaShop(t)
	s.wantValues("/kpi/sales/sum/line/all.json?every=month&to=2024-03&window=2", "80* 105 25")
	s.wantValues("/kpi/sales/count/line/all.json?every=month&to=2024-03&smooth=2", "- 2.5 1")
	s.wantValues("/kpi/sales/sum/line/all.json?every=month&from=2024-02-15&to=2024-02&as=running&reset=year", "105")
	s.wantValues("/kpi/sales/sum/line/all.json?every=month&from=2024-01&to=2024-02&as=running&reset=year&year_start=december", "80* 105*")
}

func TestSeveralMetricsShareTheirBuckets(t *testing.T) {
	s := teaShop(t)
	s.wantValues("/kpi/sales,budget,margin/sum/line/all.json?every=month&from=2025", "All 160 60* -*, All 150 200 300, All 37.5 10* -*")
	s.wantValues("/kpi/sales,visits/sum/line/all.json?every=day&from=2025-01-31&to=2025-02-01&tz=Europe/Berlin", "All 10 -, All 4 16")
	s.wantValues("/kpi/sales,profit/sum/rank/groups.json?by=product&limit=1&others=1&from=2024&to=2024", "Tea 65, (other) 40, Jam 20, (other) 14")
	s.wantText("/kpi/sales,nothing/sum.json", 404, "nothing")
}

func TestOnlyAnEscapedCommaIsPartOfAKey(t *testing.T) {
	s := serveCSV(t, `date,"a,b",a,b`, "2025-01-01,1,2,3")
	s.wantValues("/kpi/a%2Cb.json", "1")
	s.wantValues("/kpi/a,b/sum/line/all.json", "All 2, All 3")
}

func TestTheSubtitleSaysWhatWasDone(t *testing.T) {
	s := teaShop(t)
	for query, want := range map[string]string{
		"sales/sum/line/all.svg?every=month&window=12&compare=1y":                   "Rolling 12-month total, against a year earlier",
		"sales/sum/line/all.svg?every=month&as=running&reset=year&year_start=april": "Year-to-date total · Years from April",
		"sales/sum/line/groups.svg?by=region&every=week&as=share&smooth=4":          "Weekly total by region, smoothed over 4 weeks, as a share of all, in %",
		"margin/rollup/line/all.svg?every=month&as=change":                          "Monthly value, change from the month before, in percentage points",
		"budget/sum/line/all.svg":                                                   "Source: Finance",
	} {
		s.wantText("/kpi/"+query, 200, want)
	}
}

func TestACombinationWithNoMeaningGivesAURLThatWorks(t *testing.T) {
	s := teaShop(t)
	for path, parameter := range map[string]string{
		"sales/average/line/groups.json?as=share":       "as",
		"margin/rollup/line/groups.json?as=share":       "as",
		"sales/values.json?compare=1y":                  "compare",
		"sales/sum.json?window=0":                       "window",
		"sales/sum/rank.json?window=3":                  "window",
		"sales/sum.json?window=3&as=running":            "window",
		"sales/sum.json?reset=year":                     "reset",
		"sales/sum.json?every=month&compare=7d":         "compare",
		"sales,visits/sum.json?every=hour&from=2025-02": "every",
		"sales,visits/values.json":                      "subject",
		"margin/sum.json":                               "subject",
	} {
		response := s.Get(t, "/kpi/"+path)
		var problem struct {
			Parameter, Detail string
			Instead           []string
		}
		err := json.Unmarshal([]byte(response.Body), &problem)
		if err != nil || response.Status != http.StatusBadRequest || problem.Parameter != parameter || len(problem.Instead) != 1 {
			t.Errorf("%s: status %d, %v: %s", path, response.Status, err, response.Body)
			continue
		}
		s.OK(t, problem.Instead[0])
	}
}

func TestValuesThatHoldAreCarriedAndWeightedByTime(t *testing.T) {
	stock := writeCSV(t, "date,account,balance", "2025-01-05,a,10", "2025-01-10,b,500", "2025-02-14,a,9", "2025-03-03,a,11", "2025-03-20,b,510")
	const monthly = "/kpi/balance/rollup/line/all.json?every=month&from=2025-01&to=2025-03"
	serveWithSettings(t, "balance: {rollup: last, combine: sum}", stock).wantValues(monthly, "510 9 521")
	serveWithSettings(t, "balance: {rollup: last, combine: sum, empty: previous}", stock).wantValues(monthly, "510 509 521")

	power := writeCSV(t, "time,power", "2025-03-01 00:00,0", "2025-03-01 18:00,100", "2025-03-01 18:05,100", "2025-03-03 00:00,0")
	serveWithSettings(t, "power: {empty: previous}", power).wantValues("/kpi/power/average.json?every=day&to=2025-03-02", "25 100")
}

func TestAMetersReadingAtMidnightEndsTheDayBefore(t *testing.T) {
	s := serveCSV(t, "time,kwh", "2025-03-01 00:00,100", "2025-03-01 12:00,104", "2025-03-02 00:00,110", "2025-03-02 12:00,3", "2025-03-03 00:00,2.9")
	s.wantValues("/kpi/kwh/increase.json?every=day", "10 2.9")
	s.wantValues("/kpi/kwh/increase.json?every=day&from=2025-03-02", "2.9")
}

func TestThePublishedReviewFiguresComeOutOfURLs(t *testing.T) {
	want := func(s shop, path string, figures map[string]float64) {
		for query, published := range figures {
			points := fromJSON(t, s.OK(t, path+"&"+query)).Series[0].Points
			if got := *points[len(points)-1].Value; got/published > 1+1e-7 || got/published < 1-1e-7 {
				t.Errorf("%s&%s gives %v, want %v", path, query, got, published)
			}
		}
	}
	const yearOnYear = "&as=percent_change&compare=1y"
	want(serveFile(t, businessSample(t, "wbr_page_views.csv")), "/kpi/PageViews/sum.json?to=2021-09-25&week_start=sunday", map[string]float64{
		"every=week": 470_759_324, "every=week&as=percent_change": 2.2927869, "every=week" + yearOnYear: 22.815333,
		"every=month": 1_632_139_558, "every=month" + yearOnYear: 15.348212,
		"every=quarter": 6_114_047_468, "every=quarter" + yearOnYear: 22.686371,
		"every=day&as=running&reset=year": 18_665_110_807, "every=year" + yearOnYear: 31.435111,
		"every=year&year_start=june": 8_165_267_400, "every=year&year_start=june" + yearOnYear: 26.581918,
	})
	sessions := serveWithSettings(t, "perfect: {formula: 'sum(Perfect_Sessions) / sum(Booked_Sessionsv2)'}", businessSample(t, "wbr_sessions.csv"))
	want(sessions, "/kpi/perfect.json?to=2023-03-25&week_start=sunday", map[string]float64{
		"every=week": 0.42290684, "every=week&as=percent_change": -1.1634247, "every=week" + yearOnYear: 4.9380765,
		"every=month": 0.42892078, "every=month" + yearOnYear: 6.0321236, "every=year": 0.42418026, "every=year" + yearOnYear: -7.4752127,
	})
}

func TestATargetMayBeAnotherMetric(t *testing.T) {
	s := teaShop(t)
	const sales = "/kpi/sales/sum/line/"
	s.wantText(sales+"all.json?every=month&from=2025&target=budget..", 200, `"target_min":150`, `"target_min":200`)
	s.wantText(sales+"all.json?every=month&from=2025&target=..budget&as=running", 200, `"target_max":150`, `"target_max":350`)
	s.wantText(sales+"all.json?every=all&from=2025-01&to=2025-02&target=budget..", 200, `"target_min":350`)
	for path, why := range map[string]string{
		"all.json?every=week&from=2025":          "is coarser than these buckets",
		"all.json?every=all&from=2025-01-10":     "is for periods that this range cuts",
		"groups.json?every=month&by=product":     "has no such breakdown",
		"entities.json?every=month":              "has no such breakdown",
		"all.json?every=month&group=product:Tea": "has no such breakdown",
	} {
		s.wantText(sales+path+"&target=budget..", 200, "No target: budget "+why)
		s.wantNoText(sales+path+"&target=budget..", `"target_min":1`)
	}
	s.wantText(sales+"all.json?target=budgte..", 400, `Did you mean \"budget\"`)
}

func TestTheBucketsThatSmoothingReadsCountAsPoints(t *testing.T) {
	s := serveFile(t, writeCSV(t, "date,v", "2020-01-01,1", "2020-01-02,1", "2025-01-01,2"), func(o *app.Options) { o.Config.Limits.Points = 100 })
	s.wantValues("/kpi/v/count.json?every=day&from=2025-01-01&to=2025-01-01&smooth=50", "0.02")
	s.wantText("/kpi/v/count.json?every=day&from=2025-01-01&to=2025-01-01&smooth=500", 400, "limits.points")
}

func TestStepsOverARangeWithNoBucketsGiveNoPoints(t *testing.T) {
	s := teaShop(t)
	for _, metric := range []string{"sales", "margin", "visits", "sales,visits"} {
		for _, steps := range []string{"compare=1y&sort=-value", "as=change&sort=value", "window=3&smooth=2", "as=running&target=budget.."} {
			s.wantNoText("/kpi/"+metric+"/rollup/line/entities.json?every=day&from=2030&"+steps, `"count"`)
		}
	}
}
