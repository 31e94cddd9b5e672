package datafile

import (
	"fmt"
	"strings"
	"testing"
)

func numbered(format string, from, to int) string {
	var text strings.Builder
	for i := from; i <= to; i++ {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestEntitiesGroupsAndMetrics(t *testing.T) {
	runCases(t, []fileCase{
		{name: "no entity", content: "date,a,b¶2020-01-01,1,2", want: "a f 2020-01-01 1; b f 2020-01-01 2"},
		{name: "no header", content: "2020-01-01,1¶2020-01-02,2", want: "f f 2020-01-01 1; f f 2020-01-02 2"},
		{name: "no header, two values", content: "2020-01-01,1,2", want: "column 2 f 2020-01-01 1; column 3 f 2020-01-01 2"},
		{name: "no header, a gap first", content: "2018,1,¶2019,,2¶2020,,3", want: "column 2 f 2018-01-01 1; column 3 f 2019-01-01 2; column 3 f 2020-01-01 3"},
		{name: "numbers as headers", content: "time,101,102¶2020-01-01,1,2", want: "101 f 2020-01-01 1; 102 f 2020-01-01 2"},
		{name: "unnamed time", content: ",a¶2020-01-01,1", want: "a f 2020-01-01 1"},
		{name: "row numbers", content: ",date,a¶0,2020-01-01,5¶1,2020-01-02,6", want: "a f 2020-01-01 5; a f 2020-01-02 6"},
		{name: "row names without a header", content: "date,a¶1,2020-01-01,5¶2,2020-01-02,6", want: "a f 2020-01-01 5; a f 2020-01-02 6"},
		{name: "bare sums", content: "date,a¶2020-01-01,5¶2020-01-02,6¶,11", want: "a f 2020-01-01 5; a f 2020-01-02 6", reported: `totals: line 4 "11"`},
		{
			name: "a remark that is the key", content: "year,source,a¶2019,coal,1¶2019,wind,2¶2020,coal,3¶2020,wind,4",
			want: "a coal 2019-01-01 1; a wind 2019-01-01 2; a coal 2020-01-01 3; a wind 2020-01-01 4",
		},
		{name: "an index is a metric", content: "date,index¶2020-01-01,1¶2020-01-02,2", want: "index f 2020-01-01 1; index f 2020-01-02 2"},
		{
			name: "unknown language", content: "alue,asema,pvm,lämpö¶X,A,2020-01-01,1¶X,B,2020-01-01,2¶Y,C,2020-01-01,3¶X,A,2020-01-02,4",
			want: "lämpö A 2020-01-01 1; lämpö B 2020-01-01 2; lämpö C 2020-01-01 3; lämpö A 2020-01-02 4", members: "alue:X>A alue:X>B alue:Y>C",
		},
		{
			name: "ids and coordinates", content: "id,station_id,lat,lon,elevation,date,t¶1,70,5.1,6.2,10,2020-01-01,1¶2,80,5.3,6.4,20,2020-01-01,2¶3,70,5.1,6.2,10,2020-01-02,3",
			want: "t 70 2020-01-01 1; t 80 2020-01-01 2; t 70 2020-01-02 3",
		},
		{
			name: "numbered stores", content: "Store,Date,Sales¶1,2020-01-01,5¶2,2020-01-01,6",
			want: "Sales 1 2020-01-01 5; Sales 2 2020-01-01 6",
		},
		{
			name: "a grid of numbers", content: "pump,date,flow¶7,2020-01-01,1¶7,2020-01-02,2¶9,2020-01-01,3¶9,2020-01-02,4",
			want: "flow 7 2020-01-01 1; flow 7 2020-01-02 2; flow 9 2020-01-01 3; flow 9 2020-01-02 4",
		},
		{
			name: "name before code", content: "iso_code,continent,location,date,n¶NA,Africa,Namibia,2020-01-01,1¶US,NA,USA,2020-01-01,2",
			want: "n Namibia 2020-01-01 1; n USA 2020-01-01 2", members: "continent:Africa>Namibia continent:NA>USA",
		},
		{
			name: "a code that is missing for some", content: "Entity,Code,Year,n¶World,,2020,3¶Chad,TCD,2020,1¶Asia,,2020,2",
			want: "n World 2020-01-01 3; n Chad 2020-01-01 1; n Asia 2020-01-01 2",
		},
		{
			name: "crossed labels", content: "date,region,product,n¶2020-01-01,N,a,1¶2020-01-01,N,b,2¶2020-01-01,S,a,3",
			want:    "n N / a 2020-01-01 1; n N / b 2020-01-01 2; n S / a 2020-01-01 3",
			members: "region:N>N / a product:a>N / a region:N>N / b product:b>N / b region:S>S / a product:a>S / a",
		},
		{
			name: "sales", content: "order id,date,shop,payment,amount¶1,2020-01-01,A,cash,5¶2,2020-01-01,A,cash,5¶3,2020-01-01,B,card,6¶4,2020-01-02,A,card,7¶5,2020-01-02,B,cash,8",
			want:     "amount A 2020-01-01 5[cash]; amount A 2020-01-01 5[cash]; amount B 2020-01-01 6[card]; amount A 2020-01-02 7[card]; amount B 2020-01-02 8[cash]",
			reported: "order id (an identifier that does not repeat)",
		},
		{
			name: "text that is no entity", content: "date,sky,t,note¶2020-01-01,sun,1,¶2020-01-02,sun,2,windy¶2020-01-03,rain,3,¶2020-01-04,rain,4,",
			want: "t f 2020-01-01 1[sun]; t f 2020-01-02 2[sun]; t f 2020-01-03 3[rain]; t f 2020-01-04 4[rain]", reported: "note (free text)",
		},
		{
			name: "letter case", content: "date,city,t¶2020-01-01,OSLO,1¶2020-01-02,Oslo,2¶2020-01-03, Oslo ,3",
			want: "t Oslo 2020-01-01 1; t Oslo 2020-01-02 2; t Oslo 2020-01-03 3", reported: `"OSLO" is read as "Oslo"`,
		},
		{name: "letter case that matters", content: "date,host,t¶2020-01-01,aB,1¶2020-01-01,Ab,2", want: "t aB 2020-01-01 1; t Ab 2020-01-01 2"},
		{name: "an entity like a comment", content: "shop,date,n¶#1,2020-01-01,1¶#2,2020-01-01,2", want: "n #1 2020-01-01 1; n #2 2020-01-01 2"},
		{
			name: "long", content: "Datum;Ort;Kennzahl;Wert;Einheit¶31.01.2020;A;Regen;1,5;mm¶31.01.2020;A;Wind;2;m/s",
			want: "Regen A 2020-01-31 1.5; Wind A 2020-01-31 2",
		},
		{
			name: "long without a telling header", content: "date,city,what,value¶2020-01-01,A,x1,1¶2020-01-01,A,x2,2¶2020-01-01,B,x1,3",
			want: "x1 A 2020-01-01 1; x2 A 2020-01-01 2; x1 B 2020-01-01 3",
		},
		{
			name: "long with several values", content: "date,parameter,min,max¶2020-01-01,NO,1,2¶2020-01-01,O3,3,4",
			want: "NO min f 2020-01-01 1; NO max f 2020-01-01 2; O3 min f 2020-01-01 3; O3 max f 2020-01-01 4",
		},
		{
			name: "the server's own export", content: "time,metric,series,value,count,reporting,expected,partial¶2020-01-01,rain,A,1.5,3,1,1,false¶2020-01-01,rain,B,2,3,1,1,true",
			want: "rain A 2020-01-01 1.5; rain B 2020-01-01 2",
		},
		{
			name: "states of devices", content: "entity_id,state,last_changed¶sensor.a,21,2020-01-01T10:00:00.000Z¶sensor.b,unavailable,2020-01-01T10:00:01.000Z¶sensor.b,21,2020-01-01T10:00:02.000Z",
			want: "state sensor.a 2020-01-01T10:00:00 21; state sensor.b 2020-01-01T10:00:02 21",
		},
		{name: "a repeated header", content: "date,a,a¶2020-01-01,1,2", want: "a f 2020-01-01 1; a (2) f 2020-01-01 2", reported: "repeats the header"},
		{
			name: "flags", content: "when,p,q,r,v,w,x¶2020-01-01,E,G,M,1,20,3",
			options: Options{Time: []string{"WHEN"}, Entity: "p", Groups: []string{"3"}, Metric: "r", Values: []string{"v"}, Weight: "w"},
			want:    "M E 2020-01-01 1×20", members: "q:G>E",
		},
	})
}

func TestTimeColumns(t *testing.T) {
	runCases(t, []fileCase{
		{name: "month names", content: "Jahr;Monat;n¶2020;März;1¶2020;Mai;2", want: "n f 2020-03-01 1; n f 2020-05-01 2"},
		{name: "down to minutes", content: "#YY  MM DD hh mm  wind gust¶#yr  mo dy hr mn  m/s m/s¶2020 01 02 03 04   5.5 n/a", want: "wind f 2020-01-02T03:04:00 5.5"},
		{name: "a minimum is no minute", content: "year,month,day,min,max¶2020,1,2,3,4", want: "min f 2020-01-02 3; max f 2020-01-02 4"},
		{name: "quarters", content: "year,period,n¶2020,Q2,1", want: "n f 2020-04-01 1"},
		{name: "weeks", content: "year,week,n¶2020,53,1¶2025,1,2", want: "n f 2020-12-28 1; n f 2024-12-30 2"},
		{name: "days of the year", content: "YEAR,DOY,n¶2020,366,1", want: "n f 2020-12-31 1"},
		{name: "parts beside a date", content: "year,month,date,weekday,n¶2020,1,2020-01-05,0,1", want: "n f 2020-01-05 1"},
		{name: "years under any name", content: "vuonna,n¶1999,2001¶2000,2003", want: "n f 1999-01-01 2001; n f 2000-01-01 2003"},
		{name: "split years", content: "season,n¶2011-12,1¶2012-13,2", want: "n f 2011-01-01 1; n f 2012-01-01 2"},
		{name: "decimal years", content: "time,n¶1949,1¶1949.08333,2", want: "n f 1949-01-01 1; n f 1949-02-01 2"},
		{name: "months after a dot", content: "date,n¶2020.09,1¶2020.1,2", want: "n f 2020-09-01 1; n f 2020-10-01 2"},
		{name: "years before the last update", content: "LAST UPDATE,TIME_PERIOD,n¶12/03/24 23:00:00,2019,1", want: "n f 2019-01-01 1"},
		{name: "a long wait is no time", content: "order_date,wait_time¶2020-01-01,300000000", want: "wait_time f 2020-01-01 300000000"},
		{name: "AM and PM", content: "Date,Time,n¶1/13/2020,12:05 AM,1¶1/13/2020,12:05 PM,2", want: "n f 2020-01-13T00:05:00 1; n f 2020-01-13T12:05:00 2"},
		{name: "hours", content: "date,hour,n¶2020-01-01,23,1¶2020-01-01,24,2", want: "n f 2020-01-01T23:00:00 1; n f 2020-01-02T00:00:00 2"},
		{name: "hours in digits", content: "date,time,n¶20200101,30,1¶20200101,1230,2", want: "n f 2020-01-01T00:30:00 1; n f 2020-01-01T12:30:00 2"},
		{name: "a duration", content: "date,duration,km¶2020-01-01,0:45,7", want: "km f 2020-01-01 7"},
		{name: "time as a value", content: "date,time,km¶2020-01-01,20,7", want: "time f 2020-01-01 20; km f 2020-01-01 7"},
		{name: "two dates", content: "updated,start,end,n¶2024-05-05,2020-01-01,2020-01-31,1", want: "n f 2020-01-01 1", reported: "updated, end (another time)"},
		{name: "milliseconds", content: "ts,n¶1577836800500,1¶86400000,2", want: "n f 2020-01-01T00:00:00.5 1; n f 1970-01-02T00:00:00 2"},
		{name: "nanoseconds", content: "time,n¶1577836800000001000,1", want: "n f 2020-01-01T00:00:00.000001 1"},
		{name: "serials", content: "date,n¶43831.33333,1", want: "n f 2020-01-01T08:00:00 1"},
		{name: "hours in a date of digits", content: "STATIONS_ID;MESS_DATUM;TT;eor¶44;2020013123;1.5;eor", want: "TT 44 2020-01-31T23:00:00 1.5"},
		{name: "two-digit years", content: "date,n¶30/01/20,1¶31/01/20,2", want: "n f 2020-01-30 1; n f 2020-01-31 2"},
		{name: "dots put the day first", content: "date,n¶03.04.2020,1", want: "n f 2020-04-03 1"},
		{name: "either order is the same", content: "date,n¶1/1/2020,1¶1/1/2021,2", want: "n f 2020-01-01 1; n f 2021-01-01 2"},
		{name: "an order by flag", content: "date,n¶03/04/05,1", options: Options{DateOrder: "ymd"}, want: "n f 2003-04-05 1"},
		{name: "parts by flag", content: "c,b,a,n¶3,2,2020,1", options: Options{Time: []string{"a", "b", "c"}}, want: "n f 2020-02-03 1"},
		{name: "a clock by flag", content: "b,n,a¶10:30,1,2020-01-01", options: Options{Time: []string{"b", "a"}}, want: "n f 2020-01-01T10:30:00 1"},
	})
}

func TestTimesAsHeaders(t *testing.T) {
	runCases(t, []fileCase{
		{name: "years", content: "Land,2019,2020,Change¶A,2001,2002,1", want: "f A 2019-01-01 2001; f A 2020-01-01 2002"},
		{name: "one year", content: "Country,2020¶A,1¶B,2", want: "f A 2020-01-01 1; f B 2020-01-01 2"},
		{name: "a total", content: "Shop,Jan-20,Feb-20,Total¶A,1,2,3¶B,,4,4¶Total,1,6,7", want: "f A 2020-01-01 1; f A 2020-02-01 2; f B 2020-02-01 4", reported: "line 4"},
		{name: "a sum of the year", content: "Shop,2020-Q1,2020-Q2,2020¶A,1,2,3", want: "f A 2020-01-01 1; f A 2020-04-01 2"},
		{name: "a footer", content: "Shop,2019,2020¶A,1,2¶Source:,Accounts,¶Last updated: May,,", want: "f A 2019-01-01 1; f A 2020-01-01 2"},
		{
			name: "days, with provinces for some", content: "Province/State,Country/Region,Lat,Long,1/22/20,1/23/20¶,Chad,1.5,2.5,1,¶,Peru,1.5,2.5,2,¶Yukon,Canada,3.5,4.5,,3¶Quebec,Canada,3.5,4.5,,4",
			want:    "f Chad 2020-01-22 1; f Peru 2020-01-22 2; f Yukon / Canada 2020-01-23 3; f Quebec / Canada 2020-01-23 4",
			members: "Country/Region:Chad>Chad Country/Region:Peru>Peru Province/State:Yukon>Yukon / Canada Country/Region:Canada>Yukon / Canada Province/State:Quebec>Quebec / Canada Country/Region:Canada>Quebec / Canada",
		},
		{
			name: "series of countries", content: "Series Name,Series Code,Country Name,Country Code,2019 [YR2019],2020 [YR2020]¶GDP,G,Chad,TCD,1,..¶GDP,G,Peru,PER,..,2¶Area,A,Chad,TCD,3,..",
			want: "GDP Chad 2019-01-01 1; GDP Peru 2020-01-01 2; Area Chad 2019-01-01 3",
		},
		{name: "metrics down the side", content: "KPI,2019,2020¶Cost,1,2¶Staff,3,", want: "Cost f 2019-01-01 1; Cost f 2020-01-01 2; Staff f 2019-01-01 3"},
		{name: "months", content: "ville;année;janv.;févr.;an¶A;2020;1;2;3", want: "f A 2020-01-01 1; f A 2020-02-01 2"},
		{name: "numbered months", content: "Year" + numbered(",%d", 1, 12) + "¶2020,,5,,,,,,,,,,6", want: "f f 2020-02-01 5; f f 2020-12-01 6"},
		{name: "quarters", content: "Year,Q1,Q2¶2020,1,2¶Mean,1,2", want: "f f 2020-01-01 1; f f 2020-04-01 2"},
		{name: "months down the side", content: "Month,2019,2020¶Jan,1,2¶Feb,3,¶Total,4,2", want: "f f 2019-01-01 1; f f 2020-01-01 2; f f 2019-02-01 3"},
		{name: "days down the side", content: "year,day,Jan,Feb¶2020,30,1,", want: "f f 2020-01-30 1"},
		{name: "days", content: "year,month,element" + numbered(",d%d", 1, 31) + "¶2020,2,tmax,,7", want: "tmax f 2020-02-02 7"},
		{name: "hours", content: "date,00:00,12:00¶2020-01-01,1,2", want: "f f 2020-01-01T00:00:00 1; f f 2020-01-01T12:00:00 2"},
	})
}

func TestWhatSurroundsATable(t *testing.T) {
	const want = "a f 2020-01-01 1; a f 2020-01-02 2"
	var cases []fileCase
	for name, content := range map[string]string{
		"a title":             "Sales, 2020¶¶foo,a¶2020-01-01,1¶2020-01-02,2",
		"export details":      "Report,Sales¶Exported,2024-05-05¶Rows,2¶¶date,a¶2020-01-01,1¶2020-01-02,2",
		"a table of details":  "latitude,longitude,elevation,timezone¶52.5,13.4,38,GMT¶¶time,a¶2020-01-01,1¶2020-01-02,2",
		"comments":            "# say \"hello¶# date,a¶2020-01-01,1¶# 2020-01-05,7¶2020-01-02,2",
		"units":               "date,a¶,mm¶2020-01-01,1¶2020-01-02,2",
		"a logger's four":     "TOA5,Site,CR1000,1234¶TIMESTAMP,a¶TS,mm¶,Avg¶2020-01-01,1¶2020-01-02,2",
		"a header again":      "date,a¶2020-01-01,1¶date,a¶2020-01-02,2",
		"footers":             "date,a¶2020-01-01,1¶,¶2020-01-02,2¶Grand total,3¶¶Source: Accounts, 2020¶(2 rows)¶Generated 2024-05-05 10:00",
		"a separator line":    "sep=|¶date|a¶2020-01-01|1¶2020-01-02|2",
		"spaces about quotes": `"date" , "a"¶ "2020-01-01" , "1" ¶2020-01-02,2`,
		"quotes in notes":     "date,a,note¶2020-01-01,1,\"two¶lines, \"\"so\"\"\"¶2020-01-02,2,5\" disk",
		"old line ends":       "date,a\r2020-01-01,1\r\n2020-01-02,2\r",
		"words for missing":   "date,a¶2020-01-01,1¶2020-01-02,2¶2020-01-03,N/A¶2020-01-04,--¶2020-01-05,#DIV/0!¶2020-01-06,No data",
	} {
		cases = append(cases, fileCase{name: name, content: content, want: want})
	}
	runCases(t, append(cases, fileCase{
		name: "groups of columns", content: ",Oslo,,Rome,¶date,min,max,min,max¶2020-01-01,1,2,3,",
		want: "Oslo min f 2020-01-01 1; Oslo max f 2020-01-01 2; Rome min f 2020-01-01 3",
	}))
}

func TestNumbers(t *testing.T) {
	runCases(t, []fileCase{
		{name: "money", content: `date,a,b¶2020-01-01,"$1,234.50",($5)`, want: "a f 2020-01-01 1234.5; b f 2020-01-01 -5"},
		{name: "thousands in a file of commas", content: `date,a¶2020-01-01,"1,234"`, want: "a f 2020-01-01 1234", reported: "thousands mark"},
		{name: "decimals in a file of commas", content: "date,a¶2020-01-01,1.234", want: "a f 2020-01-01 1.234"},
		{name: "another column shows the mark", content: "date;a;b¶2020-01-01;1.234;0,5 %", want: "a f 2020-01-01 1234; b f 2020-01-01 0.5"},
		{name: "the mark by flag", content: "date;a¶2020-01-01;1,234", options: Options{Decimal: ","}, want: "a f 2020-01-01 1.234"},
		{name: "missing by flag", content: "date;a;b;c¶2020-01-01;-9,990;OFF;0,5", options: Options{Missing: []string{"-9.99", "off"}}, want: "c f 2020-01-01 0.5"},
		{name: "a sentinel", content: "date,a¶2020-01-01,-999¶2020-01-02,2", want: "a f 2020-01-01 -999; a f 2020-01-02 2", reported: "--missing -999"},
	})
}

func TestUnitsAndNames(t *testing.T) {
	got := mustRead(t, Options{}, write(t, "f.csv", "STATION,NAME,DATE,Rain (mm),Share,CO(GT)\nX1,Harbour,2020-01-01,1,5%,2\n"))
	for key, unit := range map[string]string{"Rain (mm)": "mm", "Share": "%", "CO(GT)": ""} {
		if metric, ok := got.metrics[key]; !ok || metric.Unit != unit {
			t.Errorf("%s is %+v, want the unit %q", key, metric, unit)
		}
	}
	if name := got.entities["X1"].Name; name != "Harbour" {
		t.Errorf("the entity's name is %q", name)
	}
}
