package acceptance

import (
	"html"
	"strings"
	"testing"

	"kpiserver/internal/test/servertest"
)

const unitData = `metric sales unit=USD rollup=sum
metric traffic unit=MB rollup=sum
metric build unit=s rollup=sum
metric weight unit=kg rollup=sum
load sales a 2020-01-01 1d 800000 1200000
load traffic a 2020-01-01 1d 900 4450
load build a 2020-01-01 1d 900 5400
load weight a 2020-01-01 1d 3 4`

func TestPeopleGetUnitsAndProgramsPlainNumbers(t *testing.T) {
	server := servertest.StartWith(t, scriptData(unitData))
	const days = "?every=day&from=2020-01-01&to=2020-01-02"
	for path, wanted := range map[string][]string{
		"/kpi/sales/sum/bars/all.svg" + days:                             {">$1.2M<", ">$800k<", ">$0<"},
		"/kpi/traffic/sum/heatmap/all.svg" + days:                        {">4.45 GB<", ">900 MB<", ">2 GB<"},
		"/kpi/build/sum/line/all.svg" + days + "&target=..3600":          {">1 h 30 min<", "Target ≤ 1 h<"},
		"/kpi/build/sum/bars/all.svg" + days + "&as=change":              {">+1 h 15 min<"},
		"/kpi/build/sum/bars/all.html" + days + "&compare=previous":      {"1 h 30 min · the day before 15 min, change +1 h 15 min or +500.0%"},
		"/kpi/traffic/sum/bars/all.html" + days + "&as=percent_change":   {"the day before 900 MB, change +3.55 GB"},
		"/kpi/sales/sum/table/all.html" + days + "&compare=previous":     {`<data value="1200000">$1,200,000<`, ">+$400,000 "},
		"/kpi/traffic,weight/sum/table/all.html" + days:                  {">4.45 GB<", "(kg)"},
		"/kpi/traffic,weight/sum/table/all.html" + days + "&layout=long": {"<td>kg</td>"},
		"/kpi/traffic/sum/table/all.json" + days:                         {", in MB", ":4450"},
		"/":                                                              {">$1.2M<", ">4.45<small>GB<", ">1 h 30 min<", ">4<small>kg<"},
	} {
		body := html.UnescapeString(server.OK(t, path))
		for _, want := range wanted {
			if !strings.Contains(body, want) {
				t.Errorf("%s lacks %q", path, want)
			}
		}
		if !strings.Contains(path, ".json") && (strings.Contains(body, "in MB") || strings.Contains(body, "(MB)")) {
			t.Errorf("%s names a unit that its numbers are not all in", path)
		}
	}
}
