package acceptance

import (
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

// wantColumns holds the named columns of a CSV reply against rows, in which spaces part the cells
// and - is an empty one. Numbers need agree only in the digits that are given.
func (s shop) wantColumns(path, names string, want ...string) {
	s.t.Helper()
	rows := must(csv.NewReader(strings.NewReader(s.OK(s.t, path))).ReadAll())
	places := map[string]int{}
	for i, name := range rows[0] {
		places[name] = i
	}
	if len(rows)-1 < len(want) {
		s.t.Fatalf("%s has %d rows, want %d at least", path, len(rows)-1, len(want))
	}
	for i, line := range want {
		for j, name := range strings.Fields(names) {
			place, found := places[name]
			if got, wanted := rows[i+1][place], strings.Fields(line)[j]; !found || !agrees(got, wanted) {
				s.t.Errorf("%s, row %d: %s is %q, want %s", path, i+1, name, got, wanted)
			}
		}
	}
}

func agrees(got, want string) bool {
	number, gotErr := strconv.ParseFloat(got, 64)
	wanted, wantErr := strconv.ParseFloat(want, 64)
	if gotErr != nil || wantErr != nil {
		return got == want || got == "" && want == "-" || want == "?"
	}
	_, decimals, _ := strings.Cut(want, ".")
	return math.Abs(number-wanted) <= 0.51*math.Pow10(-len(decimals))
}

// dailyRows has a row a day, whose value is the last digit of its year.
func dailyRows(from, to string) []string {
	lines := []string{"date,sales"}
	for day := must(time.Parse(time.DateOnly, from)); day.Format(time.DateOnly) <= to; day = day.AddDate(0, 0, 1) {
		lines = append(lines, fmt.Sprintf("%s,%d", day.Format(time.DateOnly), day.Year()%10))
	}
	return lines
}

func TestAScorecardHoldsEachPeriodAgainstAYearEarlier(t *testing.T) {
	s := serveCSV(t, dailyRows("2022-02-01", "2024-05-15")...)
	const card, names = "/kpi/sales/sum/scorecard/all.csv", "period time value earlier partial earlier_partial previous"
	asOfWednesday := []string{
		"week 2024-05-06 28 21 false false 28", "month 2024-05-01 60 45 true false -",
		"quarter 2024-04-01 180 135 true false -", "year 2024-01-01 544 405 true false -",
	}
	for _, query := range []string{"", "?from=2024-05-10", "?from=2030", "?every=year", "?layout=wide", "?to=2030&now=2024-05-16"} {
		s.wantColumns(card+query, names, asOfWednesday...)
	}
	s.wantColumns(card+"?to=2023-01-03", names, // the week lies across the new year, and the data starts too late for a year earlier
		"week 2022-12-26 15 - false true 14", "month 2023-01-01 9 - true true -")
	s.wantColumns(card+"?to=2023-12&year_start=april&week_start=sunday", "time value partial",
		"2023-12-24 21 false", "2023-12-01 93 false", "2023-10-01 276 false", "2023-04-01 825 true")
	s.wantColumns(card+"?to=2022", "period partial", "week false", "month false", "quarter false", "year true")
	s.wantColumns("/kpi/sales/median/scorecard/all.csv?to=2024-01-02&compare=previous", "value earlier", "3 3", "4 3", "4 3", "4 3")

	s.wantText("/kpi/sales/sum/scorecard/all.json", 200, `"period":"week","previous":28,"previous_percent":0}`, `"period":"year"}`)
	s.wantText("/kpi/sales/sum/scorecard/all.xml", 200, `period="week" previous="28" previous_percent="0"/>`)
	s.wantText(card+"?as=running", 400, "takes no as")
	s.wantText(card+"?compare=1M", 400, "compare=2y")
}

func TestAScorecardCountsWhoReportedInEachWholePeriod(t *testing.T) {
	lines := []string{"date,shop,sales"}
	for shop, last := range map[string]string{"A": "2024-05-15", "B": "2024-05-02", "C": "2024-04-02", "D": "2024-01-02"} {
		for _, row := range dailyRows("2024-01-01", last)[1:] {
			lines = append(lines, strings.Replace(row, ",", ","+shop+",", 1))
		}
	}
	s := serveCSV(t, lines...)
	s.wantColumns("/kpi/sales/sum/scorecard/all.csv", "period reporting expected", "week 1 4", "month 2 4", "quarter 3 4", "year 4 4")
}

func TestOrdersThatEndOnSundayEveningMakeAWholeWeek(t *testing.T) {
	const card = "/kpi/sales/sum/scorecard/all.csv?now="
	ordersUntil := func(last string) shop {
		lines := []string{"time,sales"}
		for day := 1; day <= 18; day++ {
			lines = append(lines, fmt.Sprintf("2024-05-%02d 09:%02d,1", day, day*day%60), fmt.Sprintf("2024-05-%02d 11:%02d,1", day, day*7%60))
		}
		return serveCSV(t, append(lines, last+",5")...)
	}
	evening := ordersUntil("2024-05-19 19:40")
	evening.wantColumns(card+"2024-05-20T07:00:00Z", "time value partial", "2024-05-13T00:00:00Z 17 false", "2024-05-01T00:00:00Z 41 true")
	evening.wantColumns(card+"2024-05-19T23:00:00Z", "time value", "2024-05-06T00:00:00Z 14")
	evening.wantColumns(card+"2024-05-21&to=2024-05-19T20:00:00Z", "time value", "2024-05-06T00:00:00Z 14")
	ordersUntil("2024-05-18 19:40").wantColumns(card+"2024-05-21", "time value", "2024-05-06T00:00:00Z 14")
}

func TestAScorecardMarksAMetricThatEndsBeforeTheOthers(t *testing.T) {
	lines := []string{"date,sales,visits,calls"}
	for _, row := range dailyRows("2024-01-01", "2024-05-15")[1:] {
		if row < "2024-05-04" {
			lines = append(lines, row+",1,1")
		} else {
			lines = append(lines, row+",1,")
		}
	}
	s := serveCSV(t, lines...)
	s.wantText("/kpi/sales,calls/sum/scorecard/all.svg", 200, "partial period")
	s.wantNoText("/kpi/sales,visits/sum/scorecard/all.svg?now=2024-05-16T07:00:00Z&to=now", "partial period")
	s.wantNoText("/kpi/sales,calls/sum/scorecard/all.svg?to=2024-04", "partial period")
}

func TestMonthlyFiguresHaveNoWeekInAScorecard(t *testing.T) {
	lines := []string{"month,sales"}
	for month := range 17 {
		lines = append(lines, fmt.Sprintf("%d-%02d-01,%d", 2023+month/12, month%12+1, month+1))
	}
	s := serveCSV(t, lines...)
	s.wantColumns("/kpi/sales/sum/scorecard/all.csv", "period value earlier", "week - -", "month 17 5", "quarter 33 9", "year 75 15")
	s.wantColumns("/kpi/sales/sum/scorecard/all.csv?to=2024-04-07", "period value", "week -")
}

func TestScorecardsGiveThePublishedFigures(t *testing.T) {
	const names = "value change_percent previous_percent"
	views := serveFile(t, businessSample(t, "wbr_page_views.csv"))
	const card = "/kpi/PageViews/sum/scorecard/all.csv?to=2021-09-25&week_start=sunday"
	views.wantColumns(card, names, "470759324 22.815333 2.2927869", "1632139558 15.348212 -", "6114047468 22.686371 -", "18665110807 31.435111 -")
	views.wantColumns(card+"&year_start=june", names, "? ? ?", "? ? ?", "? ? ?", "8165267400 26.581918 -")

	sessions := serveWithSettings(t, "perfect: {formula: 'sum(Perfect_Sessions) / sum(Booked_Sessionsv2)'}", businessSample(t, "wbr_sessions.csv"))
	sessions.wantColumns("/kpi/perfect/rollup/scorecard/all.csv?to=2023-03-25&week_start=sunday", names,
		"0.42290684 4.9380765 -1.1634247", "0.42892078 6.0321236 -", "? ? ?", "0.42418026 -7.4752127 -")
}

func TestAControlChartsLimitsRestOnCompleteBuckets(t *testing.T) {
	s := serveCSV(t, dailyRows("2022-01-15", "2024-03-10")...)
	const chart, names = "/kpi/sales/max/control/all.csv?every=month", "value mean lower upper signal"
	// February 2022 to February 2024 are complete: eleven of 2, twelve of 3 and two of 4.
	s.wantColumns(chart, names, "2 2.64 2.41833 2.86167 -", "2 2.64 2.41833 2.86167 outside")
	s.wantColumns(chart+"&from=2020&to=2030", "mean", "2.64")
	s.wantColumns(chart+"&from=2024&baseline=2023", names, "4 3 3 3 outside", "4 3 3 3 outside", "4 3 3 3 -")
	s.wantColumns(chart+"&from=2024&baseline=2021..2023-01", "mean", "2.0833")
	s.wantColumns("/kpi/sales/count/control/all.csv?every=month&baseline=2023..2026", "mean", "30.357")

	s.wantColumns(chart+"&baseline=2022", names, "2 - - - -")
	s.wantText("/kpi/sales/max/control/all.json?every=month&baseline=2022", 200, `"mean":null`, "need 12 complete periods, and the baseline has 11")
	s.wantText("/kpi/sales/max/control/all.json?every=month&from=2024&baseline=2023", 200, `"mean":3,"lower":3,"upper":3,"signal":"outside"}`, `"signal":""}`)
	s.wantText(chart+"&baseline=2024..2022", 400, "earlier end first")
	s.wantText(chart+"&baseline=2023&as=index", 400, "where the range starts")
}

func TestBreachesGiveTheKnownLimits(t *testing.T) {
	s := serveFile(t, businessSample(t, "nhs_ae_attendances.csv"))
	const chart = "/kpi/breaches/sum/control/all.csv?group=org_code:RQM&group=type:1&every=month"
	for _, query := range []string{"&to=2018-03", "&baseline=2016-04..2018-03", "&from=2018-04&baseline=2010..2018-03"} {
		s.wantColumns(chart+query, "mean lower upper", "1545.1667 636.7188 2453.6145")
	}
}
