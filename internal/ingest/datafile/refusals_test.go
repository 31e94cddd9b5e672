package datafile

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/ingest/datafile/table"
)

func TestRefusals(t *testing.T) {
	const start = "date,a¶2020-01-01,1¶2020-01-02,2¶"
	cases := []struct {
		name, content, want string
		options             Options
	}{
		{name: "nothing", want: "empty"},
		{name: "only a header", content: "date,a¶", want: "no rows of data"},
		{name: "no time", content: "city,a¶Oslo,1¶", want: "--time"},
		{name: "no year", content: "month,a¶Jan-01,1¶Jan-02,1¶", want: "not a date with a year"},
		{name: "quarters or tenths", content: "period,a¶2020.1,1¶2020.2,1¶", want: "--time"},
		{name: "day or month", content: "date,a¶03/04/2020,1¶03/05/2020,2¶", want: "--date-order dmy or --date-order mdy"},
		{name: "day or month in headers", content: "city,03/04/2020,03/05/2020¶A,1,2¶", want: "--date-order"},
		{name: "year first or last", content: "date,a¶20-01-13,1¶20-01-14,2¶", want: "--date-order ymd"},
		{name: "two orders", content: "date,a¶13/01/2020,1¶01/14/2020,2¶", want: `line 3, column 1 (date): "01/14/2020" is not in the order of "13/01/2020" in line 2`},
		{name: "against the order", content: "date,a¶13/01/2020,1¶", options: Options{DateOrder: "mdy"}, want: "under --date-order mdy"},
		{name: "no such day", content: start + "2020-02-30,3¶", want: "line 4, column 1 (date)"},
		{name: "no such day in parts", content: "year,month,day,a¶2021,2,29,1¶", want: "line 2, column 3 (day)"},
		{name: "a word for a time", content: start + "soon,3¶", want: "line 4, column 1"},
		{name: "a bad first time", content: "date,a¶soon,3¶2020-01-01,1¶2020-01-02,2¶", want: "line 2, column 1"},
		{name: "values without a time", content: start + ",3¶2020-01-04,4¶", want: "line 4, column 1 (date): the row has values but no time"},
		{name: "a bad number", content: start + "2020-01-03,1O¶", want: `f.csv: line 4, column 2 (a): "1O" is not a number`},
		{name: "a bad number under a year", content: "city,2019,2020¶A,1,2¶B,3,oops¶", want: "line 3, column 3 (2020)"},
		{name: "a common unknown word", content: "date,a,b¶2020-01-01,1,off¶2020-01-02,1,off¶2020-01-03,1,2¶", want: `--missing "off"`},
		{name: "decimal or thousands", content: "date;a¶2020-01-01;1.234¶", want: "--decimal"},
		{name: "two marks", content: "date;a¶2020-01-01;1.5¶2020-01-02;2,5¶", want: "line 3, column 2 (a)"},
		{name: "two units", content: "date,a¶2020-01-01,$1¶2020-01-02,€2¶", want: "line 3, column 2 (a)"},
		{name: "an unquoted comma", content: start + "2020-01-03,1,5¶", want: "line 4, column 3"},
		{name: "unquoted commas throughout", content: "date,a¶2020-01-01,1,5¶2020-01-02,2,5¶", want: "line 2, column 3"},
		{name: "another separator", content: start + "2020-01-03;3¶", want: "line 4"},
		{name: "an open quote", content: start + "2020-01-03,\"3¶2020-01-04,4¶", want: "line 4 opens a quote"},
		{name: "cut off", content: "date,a,b¶2020-01-01,1,2¶2020-01-02,1", want: "cut off"},
		{name: "entity or metric", content: "date,p,q,value¶2020-01-01,A,u,1¶2020-01-01,A,v,2¶2020-01-01,B,u,3¶", want: "--entity and --metric"},
		{name: "no weight", content: "date,a,w¶2020-01-01,1,¶", options: Options{Weight: "w"}, want: "line 2, column 3 (w)"},
		{name: "an unknown column", content: start, options: Options{Entity: "city"}, want: `--entity: there is no column "city"; the columns are date, a`},
		{name: "a bad option", content: start, options: Options{Encoding: "klingon"}, want: "--encoding"},
		{name: "another code page", content: "date,\xf2\xe5\xec\xef\xe5\xf0¶2020-01-01,1¶", want: "--encoding"},
		{name: "binary", content: strings.Repeat("\x00\x00\x00\x01\x02", 50), want: "neither text nor a workbook"},
		{name: "a long key", content: "date,city,a¶2020-01-01," + strings.Repeat("z", 513) + ",1¶", want: "limit of 512 bytes"},
		{name: "a long line", content: start + strings.Repeat("1", 3*table.MaxLineBytes), want: "line 4 is longer than the limit"},
		{name: "many columns", content: strings.Repeat("a,", table.MaxColumns+1), want: "limit of 16384 columns"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			_, err := read(t, c.options, write(t, "f.csv", strings.ReplaceAll(c.content, "¶", "\n")))
			wantError(t, err, c.want)
		})
	}
}

func TestLateEvidence(t *testing.T) {
	const rows = 70_000
	file := func(row, last string) string {
		return write(t, "f.csv", "date;a;b\n"+strings.Repeat(row+"\n", rows)+last+"\n")
	}
	for _, c := range []struct{ row, last, first string }{
		{"03/04/2020;1;", "03/13/2020;1;", "a f 2020-03-04 1"},
		{"03/04/2020;1;", "13/04/2020;1;", "a f 2020-04-03 1"},
		{"2020-01-01;1,234;", "2020-01-01;1,5;", "a f 2020-01-01 1.234"},
		{"2020-01-01;1,234;", "2020-01-01;1,234.5;", "a f 2020-01-01 1234"},
		{"2020-01-01;1;", "2020-01-01 10:00;1;", "a f 2020-01-01T00:00:00 1"},
		{"2020-01-01;;", "2020-01-01;;7", "b f 2020-01-01 7"},
	} {
		if got := mustRead(t, Options{}, file(c.row, c.last)).lines()[0]; got != c.first {
			t.Errorf("%s, then %s: got %s, want %s", c.row, c.last, got, c.first)
		}
	}
	got, err := read(t, Options{}, file("2020-01-01;1;", "2020-01-01;broken;"))
	if wantError(t, err, fmt.Sprintf("line %d, column 2", rows+2)); len(got.measurements) > 0 {
		t.Error("measurements were sent before the fault was found")
	}
}

func TestEntitiesOfALargeSortedFile(t *testing.T) {
	var content strings.Builder
	content.WriteString("p,q,time,a\n")
	for entity := range 4 {
		content.WriteString(numbered(fmt.Sprintf("G%d,E%d,16000%%05d,1\n", entity/2, entity), 0, 35_000))
	}
	got := mustRead(t, Options{}, write(t, "f.csv", content.String()))
	if members := strings.Join(got.members, " "); members != "p:G0>E0 p:G0>E1 p:G1>E2 p:G1>E3" {
		t.Errorf("got the members %s", members)
	}
}

func TestZones(t *testing.T) {
	berlin := Options{Zone: zone(t, "Europe/Berlin")}
	const day = "a f 2025-10-26T"
	runCases(t, []fileCase{
		{name: "summer and winter", options: berlin, content: "time,a¶2025-07-01 12:00,1¶2025-12-01 12:00,2", want: "a f 2025-07-01T10:00:00 1; a f 2025-12-01T11:00:00 2"},
		{name: "dates have no zone", options: berlin, content: "time,a¶2025-07-01,1", want: "a f 2025-07-01 1"},
		{name: "an offset wins", options: berlin, content: "time,a¶2025-07-01T12:00-05:00,1", want: "a f 2025-07-01T17:00:00 1"},
		{name: "a header wins", options: berlin, content: "time (UTC),a¶2025-07-01 12:00,1", want: "a f 2025-07-01T12:00:00 1"},
		{name: "a local abbreviation", options: Options{Zone: zone(t, "America/Chicago")}, content: "time,a¶2025-01-01 12:00 CST,1", want: "a f 2025-01-01T18:00:00 1"},
		{
			name: "the hour repeats", options: berlin, reported: "clocks go back",
			content: "time,a¶2025-10-26 01:00,1¶2025-10-26 02:00,2¶2025-10-26 02:00,3¶2025-10-26 03:00,4",
			want:    "a f 2025-10-25T23:00:00 1; " + day + "00:00:00 2; " + day + "01:00:00 3; " + day + "02:00:00 4",
		},
		{
			name: "half hours, the first without a value", options: berlin,
			content: "time,a¶2025-10-26 02:00,¶2025-10-26 02:30,2¶2025-10-26 02:00,3¶2025-10-26 02:30,4",
			want:    day + "00:30:00 2; " + day + "01:00:00 3; " + day + "01:30:00 4",
		},
		{
			name: "newest first", options: berlin, content: "time,a¶2025-10-26 03:00,4¶2025-10-26 02:00,3¶2025-10-26 02:00,2",
			want: day + "02:00:00 4; " + day + "01:00:00 3; " + day + "00:00:00 2",
		},
		{
			name: "each entity has both", options: berlin,
			content: "time,host,a¶2025-10-26 02:00,A,1¶2025-10-26 02:00,B,2¶2025-10-26 02:00,A,3¶2025-10-26 02:00,B,4",
			want:    "a A 2025-10-26T00:00:00 1; a B 2025-10-26T00:00:00 2; a A 2025-10-26T01:00:00 3; a B 2025-10-26T01:00:00 4",
		},
	})
	_, err := read(t, berlin, write(t, "f.csv", "time,a\n2025-03-30 02:30,1\n"))
	wantError(t, err, "line 2", "skipped 2025-03-30 02:30", "--source-timezone")
	_, err = read(t, Options{Zone: time.UTC}, write(t, "f.csv", "time,a\n2025-01-01 12:00 CST,1\n"))
	wantError(t, err, "CST", "--source-timezone")
}

func TestSeveralFilesAreOneSource(t *testing.T) {
	north, south := write(t, "north.csv", "date,a\n2020-01-01,1\n"), write(t, "south.tsv", "date\ta\n2020-01-01\t2\n")
	if got := mustRead(t, Options{}, north, south); got.String() != "a north 2020-01-01 1; a south 2020-01-01 2" || len(got.reports) != 2 {
		t.Errorf("got %s in %d reports", got, len(got.reports))
	}
	_, err := read(t, Options{}, north, write(t, "hours.csv", "date,a\n2020-01-01 10:00,1\n"))
	wantError(t, err, "hours.csv", "times of day", "north.csv")
	_, err = read(t, Options{}, north, north)
	wantError(t, err, "twice")
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := Feed([]string{write(t, "f.csv", "date,a\n2020-01-01,1\n")}, Options{}, nil)(ctx, newRecorder())
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
