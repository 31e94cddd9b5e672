package datafile

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// wantUnits checks the unit of each metric in "metric=unit; metric=unit".
func wantUnits(t *testing.T, content, want string) {
	t.Helper()
	got := mustRead(t, Options{}, write(t, "f.csv", strings.ReplaceAll(content, "¶", "\n")))
	for pair := range strings.SplitSeq(want, "; ") {
		key, unit, _ := strings.Cut(pair, "=")
		if metric, ok := got.metrics[key]; !ok || metric.Unit != unit {
			t.Errorf("%s: %q is %+v, want the unit %q", content, key, metric, unit)
		}
	}
}

func wantRefusal(t *testing.T, content string, parts ...string) {
	t.Helper()
	_, err := read(t, Options{}, write(t, "f", strings.ReplaceAll(content, "¶", "\n")))
	wantError(t, err, parts...)
}

func TestRowsThatStartWithAHash(t *testing.T) {
	const want = "n f 2024-01-15 1.5; n f 2024-01-16 2"
	runCases(t, []fileCase{
		{name: "a line break", content: "Ref,Date,n,Notes¶#1,2024-01-15,1.5,\"a¶b\"¶#2,2024-01-16,2,", want: want},
		{name: "a line break before the date", content: "Ref,Notes,Date,n¶#1,\"a¶b\",2024-01-15,1.5¶#2,,2024-01-16,2", want: want},
		{name: "a tab after the line break", content: "Ref,Date,n,Notes¶#1,2024-01-15,1.5,\"a¶b\tc\"¶#2,2024-01-16,2,", want: want},
		{name: "semicolons", content: "Ref, short;Date;n¶#1;2024-01-15;1,5¶#2;2024-01-16;2", want: want},
		{name: "a space", content: "Ref,Date,n¶# 1,2024-01-15,1.5¶# 2,2024-01-16,2", want: want},
		{name: "a comment with a quote", content: "# a,\"b¶Date,n¶2024-01-15,1.5¶2024-01-16,2", want: want},
	})
	wantRefusal(t, "Ref,Date,n¶#1,2024-01-15,1¶#2,2024-01-16,2¶#3,soon,3¶", "line 4", "not a date")
}

func TestEurostatLayout(t *testing.T) {
	runCases(t, []fileCase{
		{
			name: "flags", content: "freq,unit,geo\\TIME_PERIOD\t2018 \t2019 ¶A,NR,DK\t1.234 ep\t: c¶A,NR,NO\t: \t7 m",
			want: "f DK 2018-01-01 1.234; f NO 2019-01-01 7",
		},
		{name: "one period", content: "freq,geo\\TIME_PERIOD\t2018 ¶A,DK\t1 p¶A,NO\t2 ", want: "f DK 2018-01-01 1; f NO 2018-01-01 2"},
		{
			name: "dimensions that vary", content: "unit,item,geo\\time\t2018M02 \t2018M01 ¶PC,B1,DK\t1 \t:c¶EUR,B1,DK\t2 b\t: ¶EUR,P3,DK\t: \t3 s",
			want: "PC / B1 DK 2018-02-01 1; EUR / B1 DK 2018-02-01 2; EUR / P3 DK 2018-01-01 3",
		},
	})
	wantRefusal(t, "unit,geo\\time\t2018\t2019¶PC,DK\t1\t2¶DK\t3\t4¶", "line 3", "1 of the 2 codes")
	wantRefusal(t, "date,n¶2024-01-01,1¶2024-01-02,2 p¶", "line 3", "remove such marks")
	wantUnits(t, "unit,geo\\TIME_PERIOD\t2018\t2019¶PC,DK\t1\t2¶EUR,DK\t3\t4¶", "PC=PC; EUR=EUR")
}

func TestHourBesideADate(t *testing.T) {
	runCases(t, []fileCase{
		{name: "one a day", content: "Date,Hour,n¶2024-04-16,0,1¶2024-04-17,23,2", want: "n f 2024-04-16T00:00:00 1; n f 2024-04-17T23:00:00 2"},
		{name: "up to 24", content: "Date,Hour,n¶2024-04-16,1,1¶2024-04-17,24,2", want: "n f 2024-04-16T01:00:00 1; n f 2024-04-18T00:00:00 2", reported: "runs to 24"},
		{name: "hours worked", content: "Date,Hours,n¶2024-04-16,8,1", want: "Hours f 2024-04-16 8; n f 2024-04-16 1"},
		{name: "the only number", content: "Date,Hour¶2024-04-16,8", want: "Hour f 2024-04-16 8"},
		{name: "a fraction", content: "Date,Hour,n¶2024-04-16,7.5,1", want: "Hour f 2024-04-16 7.5; n f 2024-04-16 1"},
		{name: "clock times", content: "Date,Hours,n¶2024-04-16,01:00,1¶2024-04-16,02:00,2", want: "n f 2024-04-16T01:00:00 1; n f 2024-04-16T02:00:00 2"},
	})
	content := "Date,Hours,n\n"
	for hour := range 24 {
		content += fmt.Sprintf("2024-04-16,%d,5\n", hour)
	}
	if got := mustRead(t, Options{}, write(t, "f.csv", content)).lines(); len(got) != 24 || got[23] != "n f 2024-04-16T23:00:00 5" {
		t.Errorf("got %q", got)
	}
}

func TestColumnsOfUnits(t *testing.T) {
	wantUnits(t, "date,level,unit,grade,parameter¶2021-01-01,1,ppb,2,NO¶2021-01-01,3,ppm,4,CO¶", "NO level=ppb; NO grade=; CO level=ppm")
	wantUnits(t, "date,parameter,min,max,count,unit¶2021-01-01,NO,1,2,9,ppb¶2021-01-01,CO,3,4,9,ppm¶", "NO min=ppb; NO max=ppb; NO count=")
	wantUnits(t, "date,level,unit,grade¶2021-01-01,1,ppb,2¶", "level=ppb; grade=")
	wantUnits(t, "date,a,b,b_unit,a_unit¶2021-01-01,1,2,kg,m¶", "a=m; b=kg")
	wantUnits(t, "date,a,unit,b,unit¶2021-01-01,1,m,2,kg¶", "a=m; b=kg")
}

func TestTruthValues(t *testing.T) {
	for _, pair := range []string{"true false", "TRUE False", "yes no", "Y N", "t f", "on off", "WAHR FALSCH"} {
		yes, no, _ := strings.Cut(pair, " ")
		runCases(t, []fileCase{{
			name: pair, content: "date,up¶2024-01-01," + yes + "¶2024-01-02," + no + "¶2024-01-03,NA¶2024-01-04," + no,
			want: "up f 2024-01-01 1; up f 2024-01-02 0; up f 2024-01-04 0",
		}})
	}
	runCases(t, []fileCase{
		{name: "beside numbers", content: "date,host,up,ms¶2024-01-01,a,true,3", want: "up a 2024-01-01 1; ms a 2024-01-01 3"},
		{name: "an entity", content: "date,member,n¶2024-01-01,true,3¶2024-01-01,false,4", want: "n true 2024-01-01 3; n false 2024-01-01 4"},
		{name: "a lone letter", content: "date,n,freq¶2024-01-01,3,Y", want: "n f 2024-01-01 3"},
		{name: "a long file", content: "date,metric,value¶2024-01-01,up,true¶2024-01-01,load,2.5", want: "up f 2024-01-01 1; load f 2024-01-01 2.5"},
		{
			name: "keys of a long file stay", content: "date,parameter,level,valid¶2024-01-01,NO,1,true¶2024-01-01,CO,2,false¶2024-01-02,NO,3,false",
			want: "NO f 2024-01-01 1; CO f 2024-01-01 2; NO f 2024-01-02 3", reported: "valid (true or false)",
		},
		{
			name: "a stray word", content: "date,n,up¶2024-01-01,1,yes¶2024-01-02,2,no¶2024-01-03,3,maybe",
			want: "n f 2024-01-01 1[yes]; n f 2024-01-02 2[no]; n f 2024-01-03 3[maybe]", reported: `"maybe" in line 4`,
		},
	})
	wantRefusal(t, "date,up¶2024-01-01,true¶2024-01-02,false¶2024-01-03,maybe¶", "line 4", `--missing "maybe"`)
	wantRefusal(t, "date,metric,value¶2024-01-01,a,7¶2024-01-02,a,false¶", "line 3", `--missing "false"`)
	wantRefusal(t, "date,n¶2024-01-01,7¶2024-01-02,false¶", "line 3", `--missing "false"`)
	wantRefusal(t, "date,up¶2024-01-01,true¶2024-01-02,false¶soon,true¶", "line 4", "not a date")
}

func TestDurations(t *testing.T) {
	for text, seconds := range map[string]string{
		"01:30:00": "5400", "137:30:00": "495000", "-0:00:01.5": "-1.5", "1:02.5": "62.5", `"2 days, 1:00:00"`: "176400",
		"-1 days +23:00:00": "-3600", "1.02:00:00": "93600", "P1DT1M30S": "86490", "1h 30m": "5400", "2 hours 5 min": "7500",
	} {
		runCases(t, []fileCase{{name: text, content: "date,wait time¶2024-01-01," + text, want: "wait time f 2024-01-01 " + seconds}})
	}
	runCases(t, []fileCase{
		{name: "beyond a day", content: "date,M¶2024-01-01,09:00:00¶2024-01-02,25:00:00¶2024-01-03,0", want: "M f 2024-01-01 32400; M f 2024-01-02 90000; M f 2024-01-03 0"},
		{name: "short", content: "date,x time¶2024-01-01,00:03:00¶2024-01-02,00:04:00", want: "x time f 2024-01-01 180; x time f 2024-01-02 240"},
		{name: "a clock at night", content: "date,x time,n¶2024-01-01,00:03:00,1¶2024-01-01,00:04:00,2", want: "n f 2024-01-01T00:03:00 1; n f 2024-01-01T00:04:00 2"},
		{name: "start and end", content: "date,start,end,duration¶2024-01-01,01:00:00,01:30:00,00:30:00", want: "duration f 2024-01-01T01:00:00 1800"},
		{name: "hours by the header", content: "date,duration (h:mm)¶2024-01-01,1:30", want: "duration (h:mm) f 2024-01-01 5400"},
		{name: "minutes by the header", content: "date,duration (m:ss)¶2024-01-01,1:30", want: "duration (m:ss) f 2024-01-01 90"},
		{name: "minutes beside hours", content: "date,duration¶2024-01-01,59:00¶2024-01-02,1:00:00", want: "duration f 2024-01-01 3540; duration f 2024-01-02 3600"},
		{name: "by flag", content: "date,x¶2024-01-01,09:00:00", options: Options{Values: []string{"x"}}, want: "x f 2024-01-01 32400"},
	})
	wantUnits(t, "date,duration¶2024-01-01,2h¶2024-01-02,1h 5m¶", "duration=s")
	wantRefusal(t, "date,duration¶2024-01-01,1:30¶", "line 2", "(h:mm) or (m:ss)")
	wantRefusal(t, "date,duration¶2024-01-01,1:30:00¶2024-01-02,1:30:00¶2024-01-03,5¶", "line 4", "no duration")
}

func TestLabelsThatStartLikeNumbers(t *testing.T) {
	for _, header := range []string{"type", "xyz"} {
		content := "year," + header + ",n\n"
		for _, label := range []string{"1", "2", "other"} { // the text comes after the first thousand rows
			for year := 1500; year < 2100; year++ {
				content += fmt.Sprintf("%d,%s,%d\n", year, label, year%7)
			}
		}
		if got := mustRead(t, Options{}, write(t, "f.csv", content)); len(got.metrics) != 1 || len(got.entities) != 3 || len(got.measurements) != 1800 {
			t.Errorf("got %s", got.reports[0])
		}
	}
	wantRefusal(t, "date,a,b¶2024-01-01,1,1¶2024-01-02,1,2¶2024-01-03,oops,3¶", "line 4", "not a number")
}

func TestSampleWithMixedLabels(t *testing.T) {
	var values []float64
	for _, m := range readSample(t, "business/nhs_ae_attendances.csv").measurements {
		if m.Metric == "breaches" && m.Entity == "RQM / 1" && m.Time.UTC().Format("2006-01") < "2018-04" {
			values = append(values, m.Value)
		}
	}
	if mean := sum(values) / 24; len(values) != 24 || math.Abs(mean-1545.1667) > 1e-4 {
		t.Errorf("got %d values with the mean %v", len(values), mean)
	}
}

func TestPeriodsWithAPrefix(t *testing.T) {
	runCases(t, []fileCase{
		{name: "months", content: "Period,n¶XY-MAY-2021,1¶XY-JUNE-2021,2¶TOTAL,3", want: "n f 2021-05-01 1; n f 2021-06-01 2"},
		{name: "quarters", content: "run,n¶Report for 2021-Q2,1", want: "n f 2021-04-01 1"},
		{name: "a real date wins", content: "batch,day,n¶B-2021-05,2024-01-01,1", want: "n B-2021-05 2024-01-01 1"},
	})
	wantRefusal(t, "Period,n¶XY-MAY-2021,1¶XY-JUNE-2021,2¶Z-JULY-2021,3¶", "line 4")
}

func TestStrayDates(t *testing.T) {
	const days = "date,n¶2024-01-01,1¶2024-01-02,1¶2024-01-03,1¶"
	for last, want := range map[string]string{"9999-12-31,5": "9999-12-31 in line 5", "1900-01-01,5": "1900-01-01 in line 5", "2025-01-01,5": "", "9999-12-31,": ""} {
		got := mustRead(t, Options{}, write(t, "f.csv", strings.ReplaceAll(days+last+"¶", "¶", "\n")))
		warnings := strings.Join(got.reports[0].Warnings, "")
		if !strings.Contains(warnings, want) || want == "" && warnings != "" || want != "" && len(got.measurements) != 4 {
			t.Errorf("%s: got %s", last, got.reports[0])
		}
	}
}
