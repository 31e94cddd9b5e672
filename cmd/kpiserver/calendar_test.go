package main

import (
	"strings"
	"testing"
)

func TestFiscalLabelsAreReadByTheStartOfTheYear(t *testing.T) {
	const quarters, years = "2023-04-01,1\r\n2024-01-01,2\r\n", "2023-04-01,1\r\n2024-04-01,2\r\n"
	for content, want := range map[string]string{
		"period,v\nFY24 Q1,1\nFY24 Q4,2\n":             quarters,
		"period,v\nFY2024-Q1,1\nfy2024q4,2\n":          quarters,
		"when,v\nQ1 FY24,1\n4Q FY 24,2\n":              quarters,
		"period,v\nFY2023/24 Q1,1\nFY23/24 Q4,2\n":     quarters,
		"year,quarter,v\nFY2024,Q1,1\nFY2024,Q4,2\n":   quarters,
		"year,month,v\nFY24,April,1\nFY24,January,2\n": quarters,
		"metric,FY24 Q1,FY24 Q4\nv,1,2\n":              quarters,
		"year,v\nFY2024,1\nFY2025,2\n":                 years,
		"period,v\nFY24,1\nFY25,2\n":                   years,
		"period,v\nFY24 H1,1\nFY24 H2,2\n":             "2023-04-01,1\r\n2023-10-01,2\r\n",
	} {
		sh := newShell(t, map[string]string{"f.csv": content})
		sh.expect(0, "render /kpi/v/values.csv f.csv --year-start april", want)
		if strings.Contains(content, "\nFY2024,") { // a year by itself is read as released files have it
			sh.expect(0, "render /kpi/v/values.csv f.csv", "2024-01-01,1")
		} else {
			sh.expect(1, "check f.csv", "--year-start")
		}
	}
}

func TestFiscalLabelsInOtherCases(t *testing.T) {
	sh := newShell(t, map[string]string{
		"f.csv":        "period,v\nFY24 Q1,1\nFY24 Q4,2\n",
		"split.csv":    "year,v\n2023/24,1\n2024/25,2\n",
		"dated.csv":    "period,day,v\nFY24 Q1,2023-05-06,1\nFY24 Q2,2023-08-07,2\n",
		"numbered.csv": "year,month,v\nFY2024,1,1\nFY2024,2,2\n",
		"totals.csv":   "period,v\nFY24 Q1,1\nFY24 Q2,2\nFY24,3\n",
		"across.csv":   "metric,FY24 Q1,FY24 Q2,FY24\nv,1,2,3\n",
		"fifth.csv":    "period,v\nFY24 Q1,1\nFY24 Q2,1\nFY24 Q5,2\n",
		"c.yaml":       "year_start: october\n",
	})
	sh.expect(0, "render /kpi/v.csv f.csv --config c.yaml", "2023-10-01,1", "2024-07-01,2")
	sh.expect(0, "render /kpi/v.csv f.csv --config c.yaml --year-start january", "2024-01-01,1", "2024-10-01,2")
	sh.expect(0, "render /kpi/v.csv split.csv --year-start april", "2023-04-01,1")
	sh.expect(0, "render /kpi/v.csv split.csv", "2023-01-01,1")
	sh.expect(0, "check dated.csv", "2023-05-06")
	sh.expect(1, "check numbered.csv --year-start april", "line 2", "by their names")
	sh.expect(1, "check totals.csv --year-start april", "count twice")
	sh.expect(1, "check across.csv --year-start april", "start at the same time")
	sh.expect(1, "check fifth.csv --year-start april", "line 4", "FY24 Q5")
	sh.expect(1, "import --db sqlite:k.db f.csv", "--year-start")
	sh.expect(0, "import --db sqlite:k.db f.csv --year-start april", "Serve with --year-start april")
	sh.expect(0, "render /kpi/v.csv --db sqlite:k.db", "2023-04-01,1")
}

func TestTheStartsOfWeeksAndYears(t *testing.T) {
	sh := newShell(t, map[string]string{"s.csv": salesFile, "c.yaml": "week_start: Sunday\n", "bad.yaml": "\nyear_start: 4\n"})
	sh.expect(0, "render /kpi/sales/sum.csv?every=week s.csv --config c.yaml", "2019-12-29,")
	sh.expect(0, "render /kpi/sales/sum.csv?every=week s.csv --config c.yaml --week-start saturday", "2019-12-28,")
	sh.expect(0, "render /kpi/sales/sum.csv?every=week&week_start=monday s.csv --config c.yaml", "2019-12-30,")
	sh.expect(0, "render /kpi/sales/sum.csv?every=year s.csv --year-start july", "2019-07-01,")
	sh.expect(2, "check s.csv --week-start sun", "monday to sunday")
	sh.expect(1, "check s.csv --config bad.yaml", "line 2", "january to december")
}

func TestAReplayKeepsTheCalendarTheFormulasAndTheSettings(t *testing.T) {
	sh := newShell(t, map[string]string{
		"s.csv": "time,shop,sales,plan,stock\n2020-01-01 06:00,Ann,1,2,5\n2020-01-05 00:00,Ann,2,2,7\n2020-04-01 00:00,Ann,4,3,9\n",
		"c.yaml": `
week_start: sunday
year_start: april
metrics:
  sales: {rollup: sum, time_marks: end, target: {min: plan}, better: higher, decimals: 0, source: The till}
  plan: {rollup: sum}
  stock: {rollup: last, empty: previous}
  met: {formula: sales / plan * 100, unit: "%", decimals: 1, target: {min: 100}}
`})
	for _, path := range []string{"/kpi/sales/rollup.json?every=week", "/kpi/met.json?every=year", "/kpi/stock/rollup.json?every=month", "/kpi.json"} {
		live := sh.expect(0, "render "+path+" s.csv --config c.yaml --capture bug")
		replayed := sh.expect(0, "render "+path+" --db replay:bug", `"key"`)
		if !strings.HasPrefix(live, replayed) { // the report on the file follows
			t.Errorf("%s is replayed as\n%s\nand was\n%s", path, replayed, live)
		}
	}
	sh.expect(0, "render /kpi/met.csv?every=year --db replay:bug --year-start january", "2020-01-01,100")
}
