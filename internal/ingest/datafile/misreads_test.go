package datafile

import (
	"strings"
	"testing"
)

func TestWhatWouldBeMisreadIsRefused(t *testing.T) {
	const start, other = "date,a,b¶2024-01-01,1,10¶", "is a different header"
	for name, c := range map[string]struct{ content, line, want string }{
		"swapped columns":    {start + "date,b,a¶2024-01-03,30,3", "line 3", other},
		"a narrower table":   {start + "¶date,c¶2024-01-03,30", "line 4", other},
		"all names new":      {start + "foo,p,q¶2024-01-03,30,3", "line 3", other},
		"a commented header": {start + "# date,b,a¶2024-01-03,30,3", "line 3", other},
		"other units":        {"date,a¶,mm¶2024-01-01,1¶date,a¶,in¶2024-01-02,2", "line 5", other},
		"other years":        {"Shop,2019,2020¶A,1,2¶Shop,2021,2022¶A,3,4", "line 3", other},
		"other months":       {"Year,Jan,Feb¶2020,1,2¶Year,Mar,Apr¶2020,3,4", "line 3", other},
		"a quarter's sum":    {"period,v¶2024-01,1¶2024-02,2¶2024-Q1,3", "line 4", "count twice"},
		"the sum first":      {"period,v¶2024-H1,3¶2024-Q2,1", "line 3", "count twice"},
		"a month's sum":      {"date,v¶2024-01-05,1¶2024-01-06,2¶Jan 2024,3", "line 4", "count twice"},
		"an unknown zone":    {"time,tz,v¶2024-01-01 10:00,Mars,1", "line 2, column 2", "--source-timezone"},
		"no plain number":    {"date,rev¶2024-01-01,$1.5M¶2024-01-02,$2M", "line 2, column 2 (rev)", `"$1.5M" is not a number`},
		"an abbreviation":    {"time,v¶2024-01-01 10:00:00 CST,2", "line 2", "which time zone is meant"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := read(t, Options{}, write(t, "f.csv", strings.ReplaceAll(c.content, "¶", "\n")+"\n"))
			wantError(t, err, c.line, c.want)
		})
	}
}

func TestSections(t *testing.T) {
	const want = "v f 2024-01-01 1; v f 2024-01-02 2"
	runCases(t, []fileCase{
		{name: "titles", content: "date,v¶Station A¶2024-01-01,1¶Station B¶2024-01-02,2", want: want, reported: `same series: line 4 "Station B"`},
		{name: "a title and the header", content: "date,v¶2024-01-01,1¶¶Forecast¶date,v¶2024-01-02,2", want: want, reported: `same series: line 4 "Forecast"`},
		{name: "a title of two cells", content: "date,v¶2024-01-01,1¶Station,B¶date,v¶2024-01-02,2", want: want, reported: "same series: line 3"},
		{name: "header and units again", content: "date,v¶,mm¶2024-01-01,1¶DATE,V¶,mm¶2024-01-02,2", want: want},
		{name: "a legend below", content: "date,v¶2024-01-01,1¶2024-01-02,2¶date,the day of the reading", want: want},
	})
}

func TestPeriodLengths(t *testing.T) {
	runCases(t, []fileCase{
		{name: "quarters", content: "quarter,v¶2023-1,1¶2023-4,2¶2024-1,3", want: "v f 2023-01-01 1; v f 2023-10-01 2; v f 2024-01-01 3"},
		{name: "dotted quarters", content: "Fiscal Quarter,v¶2023.1,1¶2023.2,2", want: "v f 2023-01-01 1; v f 2023-04-01 2"},
		{name: "quarters by month", content: "quarter,v¶2023-01,1¶2023-04,2¶2023-07,3", want: "v f 2023-01-01 1; v f 2023-04-01 2; v f 2023-07-01 3"},
		{name: "weeks", content: "week,v¶2023-52,1¶2024-01,2¶2024-02,3", want: "v f 2023-12-25 1; v f 2024-01-01 2; v f 2024-01-08 3"},
		{name: "halves", content: "semester,v¶1/2023,1¶2/2023,2", want: "v f 2023-01-01 1; v f 2023-07-01 2"},
		{name: "financial years", content: "Financial year,v¶2008-09,1¶2009-10,2", want: "v f 2008-01-01 1; v f 2009-01-01 2"},
		{name: "such years as headers", content: "Shop,2008-09,2009-10¶A,1,2", want: "f A 2008-01-01 1; f A 2009-01-01 2"},
		{name: "months like them", content: "month,v¶2008-09,1¶2009-10,2", want: "v f 2008-09-01 1; v f 2009-10-01 2"},
		{name: "a change of length", content: "period,v¶2023-Q4,1¶2024-01,2", want: "v f 2023-10-01 1; v f 2024-01-01 2"},
		{name: "a length for each metric", content: "period,a,b¶2024-01,1,¶2024-Q1,,2", want: "a f 2024-01-01 1; b f 2024-01-01 2"},
		{name: "a year far ahead", content: "date,v¶31-Dec-68,1¶31-Dec-99,2", want: "v f 2068-12-31 1; v f 1999-12-31 2", reported: "line 2 is read as 2068"},
	})
}

func TestColumnsOfZones(t *testing.T) {
	const at = "2024-01-01 10:00,"
	runCases(t, []fileCase{
		{
			name: "names and offsets", content: "time,Time Zone,v¶" + at + "America/New_York,1¶" + at + "Asia/Tokyo,2¶" + at + "+05:30,3¶" + at + "UTC-2,4",
			want: "v f 2024-01-01T15:00:00 1; v f 2024-01-01T01:00:00 2; v f 2024-01-01T04:30:00 3; v f 2024-01-01T12:00:00 4", reported: "the zone that Time Zone gives",
		},
		{name: "hours", content: "time,utc_offset,v¶" + at + "-5,1", want: "v f 2024-01-01T15:00:00 1"},
		{name: "times in UTC", content: "time_utc,tz,v¶" + at + "Asia/Tokyo,1", want: "v f 2024-01-01T10:00:00 1"},
		{name: "dates", content: "date,tz,v¶2024-01-01,Asia/Tokyo,1", want: "v f 2024-01-01 1"},
		{name: "the flag stands in", content: "time,tz,v¶" + at + "Mars,1", options: Options{Zone: zone(t, "Etc/UTC")}, want: "v f 2024-01-01T10:00:00 1", reported: "is no time zone"},
	})
}

func TestNamesAloneDropNothing(t *testing.T) {
	runCases(t, []fileCase{
		{name: "min beside max", content: "date,hour,min,max¶2024-01-01,1,5,12¶2024-01-01,2,7,", want: "min f 2024-01-01T01:00:00 5; max f 2024-01-01T01:00:00 12; min f 2024-01-01T02:00:00 7"},
		{name: "minutes", content: "date,hour,min,v¶2024-01-01,1,5,1¶2024-01-01,1,7,2", want: "v f 2024-01-01T01:05:00 1; v f 2024-01-01T01:07:00 2"},
		{name: "a company", content: "Company,2019,2020¶BP,3,¶Total,50,60", want: "f BP 2019-01-01 3; f Total 2019-01-01 50; f Total 2020-01-01 60", reported: "looks like a total"},
		{name: "subtotals", content: "Shop;2019;2020¶A;1,5;¶Total;1,5;¶B;2;1¶Total;2;1¶Grand total;3,5;1", want: "f A 2019-01-01 1.5; f B 2019-01-01 2; f B 2020-01-01 1"},
		{name: "long and short", content: "date,Long,Short¶2024-01-01,5,3", want: "Long f 2024-01-01 5; Short f 2024-01-01 3"},
		{name: "latency", content: "date,host,lat¶2024-01-01,a,3.5", want: "lat a 2024-01-01 3.5"},
	})
}
