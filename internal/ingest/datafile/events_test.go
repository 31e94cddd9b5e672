package datafile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/kpi"
)

func TestOnlyEventsAreCounted(t *testing.T) {
	const rows = 600
	start := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	day := func(i int) string { return start.AddDate(0, 0, i).Format(time.DateOnly) }
	second := func(i int) string { return start.Add(time.Duration(i) * time.Second).Format(time.DateTime) }
	cases := []struct {
		name, header string
		row          func(i int) string
		counted      bool
	}{
		{"daily", "date,n", func(i int) string { return day(i) + ",1" }, false},
		{"shuffled", "date,shop,n", func(i int) string { return fmt.Sprintf("%s,s%d,1", day(i/3*77%200), i%3) }, false},
		{"weekdays", "date,n", func(i int) string { return day(i+i/5*2) + ",1" }, false},
		{"monthly", "date,n", func(i int) string { return start.AddDate(0, i, 0).Format(time.DateOnly) + ",1" }, false},
		{"jitter", "time,n", func(i int) string { return second(i*60+i*i%3) + ",1" }, false},
		{"own clocks", "time,host,n", func(i int) string { return fmt.Sprintf("%s,h%d,1", second(i/5*60+i%5*(i%5)), i%5) }, false},
		{"a row twice", "date,n", func(i int) string { return day(max(i, 1)) + ",1" }, false},
		{"with a label", "date,n,sky", func(i int) string { return day(i) + []string{",1,sun", ",2,fog"}[i%2] }, false},
		{"uneven times", "time,n", func(i int) string { return second(i*i) + ",1" }, true},
		{"shared times", "date,n", func(i int) string { return day(i/3) + ",1" }, true},
		{"many customers", "date,customer,n", func(i int) string { return fmt.Sprintf("%s,c%d,1", day(i/2), i*i%499) }, true},
		{"an order a day", "order id,date,n", func(i int) string { return fmt.Sprintf("A%d,%s,1", i, day(i)) }, true},
	}
	for _, c := range cases {
		got := mustRead(t, Options{}, generate(t, c.header, rows, c.row))
		if counted := len(got.counted) == rows; counted != c.counted || !counted && got.counted != nil {
			t.Errorf("%s: %d rows are counted\n%s", c.name, len(got.counted), got.reports[0])
		}
		if isPlain := !c.counted && got.detail("dimension") == ""; isPlain != (got.tables == nil) {
			t.Errorf("%s: got the tables %v", c.name, got.tables)
		}
	}
}

func TestTheStepIsFoundHoweverRowsAreSorted(t *testing.T) {
	const times = 50_000
	for name, at := range map[string]func(i int) int{
		"rising": func(i int) int { return i }, "falling": func(i int) int { return -i }, "shuffled": func(i int) int { return i * 7919 % times },
	} {
		var window timeWindow
		for i := range times {
			window.add(kpi.Time(at(i)) * kpi.OneMinute)
		}
		steps := slices.Compact(stepsBetween(window.sorted()))
		if len(window.times) > 8000 || len(steps) != 1 || steps[0] != kpi.OneMinute {
			t.Errorf("%s: %d times are kept, with the steps %v", name, len(window.times), steps)
		}
	}
}

func TestFilesWithoutNumbersAreCounted(t *testing.T) {
	const byStatus = "rows f 2024-01-01 1[open]; rows f 2024-01-01 1[done]; rows f 2024-01-13 1[]"
	cases := []struct {
		name, content, want string
		options             Options
	}{
		{name: "labels", content: "key,created,status¶K-1,2024-01-01,open¶K-2,2024-01-01,done¶K-3,2024-01-13,", want: byStatus},
		{name: "numeric keys", content: "id,created,status¶7,2024-01-01,open¶3,2024-01-01,done¶9,2024-01-13,", want: byStatus},
		{name: "title and footer", content: "Tickets¶¶created;status¶01/01/2024;open¶01/01/2024;done¶13/01/2024;¶Exported by Ann", want: byStatus},
		{name: "a footer with a number", content: "created,status¶2024-01-01,open¶2024-01-01,done¶2024-01-13,-¶2024-01-14,open¶Count,4", want: byStatus + "; rows f 2024-01-14 1[open]"},
		{name: "JSON", content: `[{"at":"2024-01-01","status":"open"},{"at":"2024-01-01","status":"done"},{"at":"2024-01-13"}]`, want: byStatus},
		{
			name: "yes, no and maybe", content: "date,agrees¶2024-01-01,yes¶2024-01-01,no¶2024-01-02,yes¶2024-01-02,maybe¶2024-01-02,maybe",
			want: "rows f 2024-01-01 1[yes]; rows f 2024-01-01 1[no]; rows f 2024-01-02 1[yes]; rows f 2024-01-02 1[maybe]; rows f 2024-01-02 1[maybe]",
		},
		{name: "an entity", content: "date,user¶2024-01-01,a¶2024-01-02,a¶2024-01-02,b", want: "rows a 2024-01-01 1; rows a 2024-01-02 1; rows b 2024-01-02 1"},
		{name: "a row without a value", content: "order id,date,n¶A1,2024-01-01,5¶A2,2024-01-02,", want: "rows f 2024-01-01 1; rows f 2024-01-02 1"},
		{name: "a series", content: "date,n¶2024-01-01,5¶2024-01-02,6", options: Options{Count: "days"}, want: "days f 2024-01-01 1; days f 2024-01-02 1"},
		{name: "a long file", content: "date,metric,value¶2024-01-01,a,5¶2024-01-01,b,6", options: Options{Count: "n"}, want: "n f 2024-01-01 1; n f 2024-01-01 1"},
		{name: "a column called rows", content: "date,rows¶2024-01-01,5¶2024-01-01,6", want: "rows counted f 2024-01-01 1; rows counted f 2024-01-01 1"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got := mustRead(t, c.options, writeRows(t, "f.csv", c.content))
			if counted := strings.Join(got.counted, "; "); counted != c.want {
				t.Errorf("got  %s\nwant %s\n%s", counted, c.want, got.reports[0])
			}
		})
	}
}

func TestNoEventIsDroppedInSilence(t *testing.T) {
	for content, want := range map[string]string{
		"date,status¶2024-01-01,open¶2024-01-02,open¶2024-13-45,done¶2024-01-03,open": "line 4, column 1 (date)",
		"date,status,by¶2024-01-01,open,a¶,done,b¶2024-01-03,open,a":                  "line 3, column 1 (date)",
		"date,revenue¶2024-01-01,$1.5M¶2024-01-02,$2M":                                `"$1.5M" is not a number`,
	} {
		_, err := read(t, Options{}, writeRows(t, "f.csv", content))
		wantError(t, err, want)
	}
}

func TestFilesShareACountIfTheyShareTheirColumns(t *testing.T) {
	busy := writeRows(t, "busy.csv", "date,sales¶2024-01-01,1¶2024-01-01,2")
	quiet := writeRows(t, "quiet.csv", "sales,date¶3,2024-02-01")
	tickets := writeRows(t, "tickets.csv", "date,status¶2024-01-01,open")
	weather := writeRows(t, "weather.csv", "date,rain¶2024-01-01,4")
	cases := []struct {
		paths   []string
		count   string
		want    string
		counted int
	}{
		{[]string{quiet, busy}, "", "rows, sales", 3},
		{[]string{busy, weather}, "", "rain, rows, sales", 2},
		{[]string{busy, tickets}, "", "busy rows, sales, tickets rows", 3},
		{[]string{busy, tickets}, "events", "busy events, sales, tickets events", 3},
	}
	for _, c := range cases {
		got := mustRead(t, Options{Count: c.count}, c.paths...)
		if keys := strings.Join(slices.Sorted(maps.Keys(got.metrics)), ", "); keys != c.want || len(got.counted) != c.counted {
			t.Errorf("got the metrics %s and %d rows, want %s and %d", keys, len(got.counted), c.want, c.counted)
		}
	}
}
