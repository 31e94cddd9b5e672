package main

import (
	"strconv"
	"strings"
	"testing"

	"kpiserver/internal/test/testdb"
)

func TestFaultsInFormulasAndTargetsStopCheckAndServe(t *testing.T) {
	for metrics, wanted := range map[string][]string{
		`{a: {formula: "sum(sales) / / 2"}}`:             {"formula of a, at character 14"},
		`{a: {formula: "2 * sum(sals)"}}`:                {"formula of a, at character 9", `no metric "sals"`, "sales"},
		`{a: {formula: "1 + b"}, b: {formula: "2 * a"}}`: {"formula of b, at character 5", "a → b → a"},
		`{a: {formula: "sum(sales)", rollup: sum}}`:      {"a: rollup has no meaning on a formula", "remove it"},
		`{a: {formula: "sum(sales)", combine: sum}}`:     {"a: combine has no meaning"},
		`{a: {formula: "sum(sales)", empty: previous}}`:  {"a: empty has no meaning"},
		`{a: {formula: "sum(sales)", time_marks: end}}`:  {"a: time_marks has no meaning"},
		`{a: {formula: "sum(sales)", target: {max: b}}}`: {`a: the target's bound "b" is neither`},
		`{sales: {target: {min: budget}}}`:               {`sales: the target's bound "budget" is neither`},
		`{sales: {target: {max: sales}}}`:                {`names "sales" itself`},
	} {
		sh := newShell(t, map[string]string{"s.csv": salesFile, "c.yaml": "metrics: " + metrics})
		sh.expect(1, "check s.csv --config c.yaml", wanted...)
		if !t.Failed() { // or the server would run on
			sh.expect(1, "serve s.csv --config c.yaml --listen 127.0.0.1:0", wanted...)
		}
	}
}

func TestCheckCountsFormulasAndImportSaysThatItKeepsNone(t *testing.T) {
	sh := newShell(t, map[string]string{"s.csv": salesFile, "c.yaml": `metrics: {a: {formula: "sum(sales)"}, b: {formula: a * 2}, sales: {empty: previous}}`})
	sh.expect(0, "check s.csv --config c.yaml", "2 formulas")
	sh.expect(0, "import --db sqlite:k.db s.csv --config c.yaml", "are not stored", "sales", "the same --config")
}

func TestTheRuleIncreaseIsStored(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url, file := engine.NewDatabase(t), t.TempDir()+"/m.csv"
		sh := shell{T: t}
		sh.write(file, "time,kwh\n2025-03-01 00:00,100\n2025-03-01 12:00,105\n2025-03-02 00:00,112\n2025-03-02 12:00,3\n")
		sh.expect(0, "import --db "+url+" --rollup kwh=increase "+file)
		sh.expect(0, "render /kpi/kwh/rollup.csv?every=day --db "+url, "2025-03-01,12\r", "2025-03-02,3\r")
	})
}

func TestTheDemoHasABudgetAFormulaAndAMeterUnderOwnSettings(t *testing.T) {
	sh := newShell(t, map[string]string{"c.yaml": `metrics: {margin: {name: Markup}, sales: {name: Takings}, twice: {formula: margin * 2}}`})
	get := sh.serve("serve --config c.yaml")
	for path, wanted := range map[string][]string{
		"/kpi/sales.json?every=year":                            {"Takings"},
		"/kpi/budget/sum/bars/groups.csv?by=region&every=month": {"West", "Central"},
		"/kpi/margin.json?every=year":                           {"Markup", `"higher"`},
		"/kpi/twice.json?every=year":                            {`"value"`},
	} {
		reply := get(path)
		for _, want := range wanted {
			if !strings.Contains(reply, want) {
				t.Errorf("%s lacks %s: %.600s", path, want, reply)
			}
		}
	}
	const berlin = "?entity=berlin&every=day&from=now-110d/d&to=now-90d/d"
	days := strings.Fields(get("/kpi/energy/rollup.csv" + berlin))
	if len(days) < 20 {
		t.Fatalf("the days are %q", days)
	}
	for _, row := range days[1:20] {
		_, text, _ := strings.Cut(row, ",")
		if used, err := strconv.ParseFloat(text, 64); err != nil || used < 50 || used > 250 {
			t.Errorf("around the meter's restart, a day is %s", row)
		}
	}
}
