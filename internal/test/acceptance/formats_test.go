package acceptance

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func scriptData(script string) servertest.Data {
	return must(parseScript("case data\n" + script))[0].data
}

// reply is what JSON and XML have in common.
type reply struct {
	Series []struct {
		Key    string  `json:"key" xml:"key,attr"`
		Name   string  `json:"name" xml:"name,attr"`
		Points []point `json:"points" xml:"points>point"`
	} `json:"series" xml:"series"`
}

type point struct {
	Time      string   `json:"time" xml:"time,attr"`
	Value     *float64 `json:"value" xml:"value,attr"`
	Count     int      `json:"count" xml:"count,attr"`
	Reporting int      `json:"reporting" xml:"reporting,attr"`
	Expected  int      `json:"expected" xml:"expected,attr"`
	Partial   bool     `json:"partial" xml:"partial,attr"`
}

func fromJSON(t testing.TB, body string) (r reply) {
	t.Helper()
	if err := json.Unmarshal([]byte(body), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

// columns lists the values of each series, in order, leaving out empty ones.
func (r reply) columns() [][]float64 {
	columns := make([][]float64, len(r.Series))
	for i, series := range r.Series {
		for _, p := range series.Points {
			if p.Value != nil {
				columns[i] = append(columns[i], *p.Value)
			}
		}
	}
	return columns
}

func columnsOfRows(rows [][]string) [][]float64 {
	columns := make([][]float64, len(rows[0])-1)
	for _, row := range rows[1:] {
		for i, cell := range row[1:] {
			if cell != "" {
				columns[i] = append(columns[i], must(strconv.ParseFloat(cell, 64)))
			}
		}
	}
	return columns
}

func csvRows(body string) [][]string {
	return must(csv.NewReader(strings.NewReader(strings.TrimPrefix(body, "\uFEFF"))).ReadAll())
}

func openWorkbook(t *testing.T, body string) *excelize.File {
	book := must(excelize.OpenReader(strings.NewReader(body)))
	t.Cleanup(func() {
		if err := book.Close(); err != nil {
			t.Error(err)
		}
	})
	return book
}

func rawRows(book *excelize.File, sheet string) [][]string {
	return must(book.GetRows(sheet, excelize.Options{RawCellValue: true}))
}

const variedData = `metric m target=3..9 unit=kg
group region North a b
group region South c
load m a 2020-01-01 6h 1 2.5 _ 4 9@3 6 7 12 3 3
load m b 2020-01-01 6h 8 _ _ _ _ _ _ _ 5 11
load m c 2020-01-02 6h 2 4 10
load m d 2020-01-01 12h 6 1`

// xmlValidator holds documents against the schema that a server publishes.
func xmlValidator(t *testing.T, server *servertest.Server) func(document string) error {
	xmllint, folder := testdb.Program(t, "xmllint"), t.TempDir()
	valid := func(document string) error {
		command := exec.CommandContext(t.Context(), xmllint, "--noout", "--nonet", "--schema", filepath.Join(folder, "kpi.xsd"), "-")
		command.Stdin = strings.NewReader(document)
		output, err := command.CombinedOutput()
		t.Log(string(output))
		return err
	}
	if err := os.WriteFile(filepath.Join(folder, "kpi.xsd"), []byte(server.OK(t, "/kpi.xsd")), 0o600); err != nil {
		t.Fatal(err)
	}
	return valid
}

func TestXMLFollowsItsPublishedSchema(t *testing.T) {
	server := servertest.StartWith(t, scriptData(variedData))
	valid := xmlValidator(t, server)
	for _, path := range []string{"/kpi.xml", "/kpi/m.xml", "/kpi/m.xml?from=2030&title=%01", "/kpi/m.xml?entity=x*",
		"/kpi/m/percentile/bars/groups.xml?p=90&every=day&tz=Asia/Kathmandu",
		"/kpi/m/distinct/bars/entities.xml?of=region&then_by=region&limit=1&others=1"} {
		if err := valid(server.OK(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	document := server.OK(t, "/kpi/m.xml")
	if err := valid(strings.NewReplacer("</kpi>", "<later/></kpi>", "</series>", "<later/></series>", "<point ", `<point later="1" `).Replace(document)); err != nil {
		t.Errorf("the schema leaves no room for later fields: %v", err)
	}
	if valid(strings.Replace(document, `value="1"`, `value="one"`, 1)) == nil {
		t.Error("the schema takes a value that is no number")
	}
}

func TestWorkbookHasTypedCellsAndSaysWhatItIs(t *testing.T) {
	server := servertest.StartWith(t, scriptData("load m =1+1 2020-01-01T12:00:00Z 12h -1.5 2 3\nload old a 1899-12-31 0 1"))
	book := openWorkbook(t, server.OK(t, "/kpi/m/sum.xlsx?every=day&tz=Europe/Berlin"))
	want := [][]string{{"time", "=1+1"}, {"43831", "-1.5"}, {"43832", "5"}, {"43833"}}
	if diff := cmp.Diff(want, rawRows(book, "Data")); diff != "" {
		t.Error(diff)
	}
	if got := must(book.GetCellValue("Data", "A2")); got != "2020-01-01" {
		t.Errorf("the date shows as %q", got)
	}
	if formula := must(book.GetCellFormula("Data", "B1")); formula != "" {
		t.Errorf("a name became the formula %q", formula)
	}
	if panes := must(book.GetPanes("Data")); !panes.Freeze || panes.YSplit != 1 {
		t.Errorf("the header is not frozen: %+v", panes)
	}
	if partial, whole := must(book.GetCellStyle("Data", "B2")), must(book.GetCellStyle("Data", "B3")); partial == whole {
		t.Error("a partial cell looks like a whole one")
	}
	about := slices.Concat(rawRows(book, "About")...)
	for _, fact := range []string{"/kpi/m/sum/line/entities.xlsx?every=day&tz=Europe/Berlin", "Europe/Berlin", "2020-01-01T13:00:00+01:00"} {
		if !slices.Contains(about, fact) {
			t.Errorf("the About sheet lacks %s: %q", fact, about)
		}
	}
	long := rawRows(openWorkbook(t, server.OK(t, "/kpi/m/sum.xlsx?every=day&layout=long")), "Data")
	if diff := cmp.Diff([]string{"43831", "m", "=1+1", "-1.5", "1", "1", "1", "1"}, long[1]); diff != "" {
		t.Error(diff)
	}
	if old := rawRows(openWorkbook(t, server.OK(t, "/kpi/old.xlsx")), "Data"); old[1][0] != "1899-12-31 00:00:00" {
		t.Errorf("a date before 1900 is %q", old[1][0])
	}
}

func TestWorkbookRefusesMoreRowsThanASheetHolds(t *testing.T) {
	server := servertest.StartWith(t, scriptData("load m a 2020-01-01 year 1 1"))
	response := server.Get(t, "/kpi/m/sum.xlsx?every=minute")
	if text := rawRows(openWorkbook(t, response.Body), "Error")[1][1]; response.Status != 400 || !strings.Contains(text, "1,048,576 rows") {
		t.Errorf("status %d: %s", response.Status, text)
	}
}

func TestCSVMarksAndLineEnds(t *testing.T) {
	server := servertest.StartWith(t, scriptData("load m a 2020-01-01 0 0.30000000000000004"))
	for path, want := range map[string]string{
		"/kpi/m.csv":              "\uFEFFtime,a\r\n2020-01-01 00:00:00,0.30000000000000004\r\n",
		"/kpi/m.csv?locale=pt_BR": "\uFEFFtime;a\r\n2020-01-01 00:00:00;0,30000000000000004\r\n",
		"/kpi/m.csv?locale=en-GB": "\uFEFFtime,a\r\n2020-01-01 00:00:00,0.30000000000000004\r\n",
		"/kpi/m.csv?layout=long":  "time,metric,series,value,count,reporting,expected,partial\r\n2020-01-01T00:00:00Z,m,a,0.30000000000000004,,,,\r\n",
	} {
		if got := server.OK(t, path); got != want {
			t.Errorf("%s = %q", path, got)
		}
	}
}

func fromXML(t *testing.T, body string) (r reply) {
	if err := xml.Unmarshal([]byte(body), &r); err != nil {
		t.Fatal(err)
	}
	return r
}
