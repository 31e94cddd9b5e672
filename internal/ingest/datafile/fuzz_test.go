package datafile

import (
	"strings"
	"testing"

	"kpiserver/internal/ingest/datafile/table"
)

func readText(t *testing.T, content string) (*recorder, error) {
	t.Helper()
	tables, err := table.Open(strings.NewReader(content), int64(len(content)), "")
	if err != nil {
		return nil, err
	}
	r := newRecorder()
	options := Options{Zone: zone(t, "Europe/Berlin")}
	l, err := surveyTables(t.Context(), "f.csv", tables, options)
	if err != nil {
		return nil, err
	}
	var report Report
	err = sendFiles(t.Context(), []*layout{l}, options, r, func(read Report) { report = read })
	if r.breach != nil {
		t.Fatal(r.breach)
	}
	if err == nil && (report.Measurements != len(r.measurements)+len(r.counted) || report.String() == "") {
		t.Fatalf("%d measurements were sent, but the report is\n%s", len(r.measurements), report)
	}
	return r, err
}

// FuzzShapes checks that any file is refused or keeps the feed's contract, and that its line ends don't matter.
func FuzzShapes(f *testing.F) {
	for _, seed := range []string{
		"date,city,region,a,b\n2020-01-01,A,N,1,2\n2020-01-01,B,N,3,\n",
		"Title\n\nDate;Time;a\n;;mm\n13/01/2020;18.00.00;1,5\nTotal;;1,5\n",
		"Year,Jan,Feb,J-D\n1880,-.18,***,1\n",
		"\"Country\",\"Indicator\",\"2019\",\"2020\",\n\"A\",\"x y\",\"1\",\"\",\n",
		"# note\nyear month day hour a\n2025 10 26 2 1\n2025 10 26 2 2\n",
		"ts\tmetric\tvalue\tunit\n1517558400\tm\t(5)\t%\n",
		"id,at,user,status\nA1,2020-01-01,a,open\nA2,2020-01-01,a,\nA2,2020-01-03,,done\n",
		"date,shop,pay,a,b\n2020-01-01,A,cash,1,\n2020-01-01,A,card,2,3\n",
		"Month,2019,2020\nJan,1,2\n",
		"{\"data\":[{\"date\":\"2020-01-01\",\"a\":{\"b\":1},\"c\":[1],\"d\":true},\n{\"date\":\"2020-01-02\",\"wait\":\"25:00:00\"}]}",
		"unit,geo\\time\t2019\t2020\nPC,AT\t1 p\t: c\n",
		"date,00:00,12:00\n20200101,$1,\"$1,000\"\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		got, err := readText(t, content)
		if err != nil || strings.ContainsAny(content, "\r\x00\x1f") || strings.Contains(content, "\xfe") {
			return
		}
		again, err := readText(t, strings.ReplaceAll(content, "\n", "\r\n"))
		if err != nil || again.String() != got.String() {
			t.Fatalf("got %s, but with CRLF %s, %v", got, again, err)
		}
	})
}
