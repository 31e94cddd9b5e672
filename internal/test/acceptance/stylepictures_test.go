package acceptance

import (
	"fmt"
	"strings"
	"testing"
)

func TestAScorecardIsDrawnWithItsDates(t *testing.T) {
	s := serveCSV(t, dailyRows("2022-02-01", "2024-05-15")...)
	const card = "/kpi/sales/sum/scorecard/all"
	s.wantText(card+".svg", 200, "As of 15 May 2024", ">6 – 12 May 2024<", ">1 Apr – 15 May 2024<", ">544<", ">+34.3%<", ">0.0%<")
	s.wantNoText(card+".svg", "partial", "Partial")
	s.wantText(card+".svg?width=320&height=240", 200, ">from 1 Apr<", ">544<", ">+34.3%<")
	s.wantNoText(card+".svg?to=2022-06-30", "vs year earlier")
	s.wantText(card+".svg?to=2022-06-30", 200, "* partial period")

	s.wantText(card+".html", 200, "Year to date, 1 Jan – 15 May 2024: Value</th>", "<td>544</td>", "a year earlier 405", "to=2024-05-12")
	s.wantNoText(card+".html", `name="from"`, `data-name="every"`, `data-name="as"`)
	s.wantText(card+".html", 200, "from=2024-01-01&to=2024-05-15") // the link down from the year
}

func TestAScorecardOfMonthlyDataHasNoWeek(t *testing.T) {
	lines := []string{"date,sales"}
	for month := range 18 {
		lines = append(lines, fmt.Sprintf("%d-%02d-01,%d", 2023+month/12, month%12+1, 10+month))
	}
	s := serveCSV(t, lines...)
	s.wantText("/kpi/sales/sum/scorecard/all.svg", 200, ">Month to date<", ">27<", ">+80.0%<")
	s.wantNoText("/kpi/sales/sum/scorecard/all.svg", "week")
}

func TestANumberPassesOverAPartialBucket(t *testing.T) {
	s := serveCSV(t, dailyRows("2023-01-01", "2024-05-15")...)
	const number = "/kpi/sales/sum/number/all"
	s.wantText(number+".svg?every=month", 200, ">120<", ">Apr 2024<", ">Down 3.2%<", ">from 124 the month before<")
	s.wantText(number+".html?every=month&compare=1y&target=100..", 200, "120, Apr 2024. Up 33.3% from 90 a year earlier. On target")
	s.wantText(number+".svg?every=month&from=2024-05", 200, ">60<", ">May 2024 (partial)<")
	s.wantNoText(number+".html", ">Nothing<")
}

func TestAControlChartsPageHasItsVerdict(t *testing.T) {
	lines := []string{"date,faults"}
	for month := range 30 {
		lines = append(lines, fmt.Sprintf("%d-%02d-01,%d", 2020+month/12, month%12+1, 10+month%2+month/29*20))
	}
	s := serveCSV(t, lines...)
	const control = "/kpi/faults/sum/control/all"
	s.wantText(control+".html?every=month&baseline=2020", 200, "<li>Signal: Jun 2022 is above the upper limit.</li>", "signal: outside the limits", "baseline=2021")
	s.wantText(control+".svg?every=month&baseline=2020", 200, ">Baseline 2020<", ">10.5<", ">13.2<", ">7.8<")
	s.wantText(control+".svg?every=quarter", 200, "they need 12 complete quarters, and the range has 10.")
}

func TestPanelsHaveOneForEachFirstGroup(t *testing.T) {
	lines := []string{"date,region,kind,sales"}
	for i := range 120 {
		lines = append(lines, fmt.Sprintf("2024-%02d-%02d,%s,%s,%d", i/20+1, i%7+1, []string{"North / East", "South"}[i%2], []string{"Tea", "Jam", "Oil"}[i%3], i))
	}
	picture := serveCSV(t, lines...).OK(t, "/kpi/sales/sum/panels/entities.svg?then_by=region&every=month&sort=-value")
	for _, name := range []string{"North / East", "South", "Tea", "Jam", "Oil"} {
		if count := strings.Count(picture, ">"+name+"<"); count != 1 {
			t.Errorf("%s is named %d times", name, count)
		}
	}
}
