package datafile

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"kpiserver/internal/ingest/datafile/table"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestEncodingsSeparatorsAndLineEnds(t *testing.T) {
	const plain, want = "date¦city¦Größe¶2020-01-01¦Zürich¦1.5¶", "Größe Zürich 2020-01-01 1.5"
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	for _, charset := range encodings {
		for _, separator := range []string{",", ";", "\t", "|", ", ", "  "} {
			for _, end := range []string{"\n", "\r\n", "\r"} {
				content, err := charset.NewEncoder().String(strings.NewReplacer("¦", separator, "¶", end).Replace(plain))
				must(t, err)
				if got := mustRead(t, Options{}, write(t, "f.csv", content)); got.String() != want {
					t.Errorf("%v, %q, %q: got %s", charset, separator, end, got)
				}
			}
		}
	}
	runCases(t, []fileCase{{name: "by flag", content: "date,\xe2\xe5\xf1¶2020-01-01,1", options: Options{Encoding: "windows-1251"}, want: "вес f 2020-01-01 1"}})
}

func TestGzip(t *testing.T) {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write([]byte("date,a\n2020-01-01,1\n"))
	must(t, err, writer.Close())
	if got := mustRead(t, Options{}, write(t, "f.csv.gz", packed.String())); got.String() != "a f 2020-01-01 1" {
		t.Errorf("got %s", got)
	}
	_, err = read(t, Options{}, write(t, "f.csv.gz", packed.String()[:packed.Len()-3]))
	wantError(t, err, "unexpected EOF")
}

// addSheet writes a header and one row, whose cells take the number formats in turn.
func addSheet(t *testing.T, book *excelize.File, name string, header []string, row []float64, formats ...string) {
	t.Helper()
	_, err := book.NewSheet(name)
	must(t, err, book.SetCellStr(name, "A1", "A title"), book.SetSheetRow(name, "B3", &header), book.SetSheetRow(name, "B4", &row))
	for i, format := range formats {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		at := string(rune('B'+i)) + "4"
		must(t, err, book.SetCellStyle(name, at, at, style))
	}
}

func save(t *testing.T, book *excelize.File) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.xlsx")
	must(t, book.SaveAs(path))
	return path
}

func TestWorkbookCells(t *testing.T) {
	for from1904, day := range map[bool]string{false: "2020-03-04", true: "2024-03-05"} {
		book := excelize.NewFile()
		must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		addSheet(t, book, "Data", []string{"p", "q", "a", "b"}, []float64{43894, 0.75, 1.234, 0.07}, "dd/mm/yy", "h:mm AM/PM", `0 "days"`, "0%")
		want := "a f " + day + "T18:00:00 1.234; b f " + day + "T18:00:00 7"
		if got := mustRead(t, Options{Decimal: ","}, save(t, book)); got.String() != want {
			t.Errorf("got %s, want %s", got, want)
		}
		must(t, book.SetCellStr("Data", "B6", "Total"), book.SetCellFormula("Data", "D6", "SUM(D4:D5)"))
		mustRead(t, Options{}, save(t, book))
		must(t, book.SetSheetRow("Data", "B5", &[]string{"2020-03-05", "10:00"}), book.SetCellFormula("Data", "D5", "D4*2"))
		_, err := read(t, Options{}, save(t, book))
		wantError(t, err, `sheet "Data"`, "line 5, column 4", "no saved result")
	}
}

func TestMergedCells(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{{"Shop", "Year", "Month", "a", "b"}, {"A", 2020, "Jan", 2001, 1}, {nil, nil, "Feb", nil, 2}} {
		must(t, book.SetSheetRow("Sheet1", "A"+string(rune('1'+i)), &row))
	}
	must(t, book.MergeCell("Sheet1", "A2", "A3"), book.MergeCell("Sheet1", "B2", "B3"), book.MergeCell("Sheet1", "D2", "D3"))
	if got := mustRead(t, Options{}, save(t, book)); got.String() != "a A 2020-01-01 2001; b A 2020-01-01 1; b A 2020-02-01 2" {
		t.Errorf("got %s", got)
	}
}

func TestSheets(t *testing.T) {
	book := excelize.NewFile()
	must(t, book.SetCellStr("Sheet1", "A1", "Read me"))
	addSheet(t, book, "North", []string{"year", "a"}, []float64{2020, 1})
	if got := mustRead(t, Options{}, save(t, book)); got.String() != "a f 2020-01-01 1" {
		t.Errorf("got %s", got)
	}
	addSheet(t, book, "South", []string{"year", "a"}, []float64{2020, 2})
	path := save(t, book)
	_, err := read(t, Options{}, path)
	wantError(t, err, `"North", "South"`, "--sheet")
	if got := mustRead(t, Options{Sheet: "south"}, path); got.String() != "a f 2020-01-01 2" {
		t.Errorf("got %s", got)
	}
	_, err = read(t, Options{Sheet: "West"}, path)
	wantError(t, err, `no sheet "West"`)

	content, err := os.ReadFile(path)
	must(t, err)
	_, err = read(t, Options{}, write(t, "half.xlsx", string(content[:len(content)/2])))
	wantError(t, err, "not fully saved")
}

func TestWorkbookThatUnpacksTooFar(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: table.MaxWorkbookBytes + 1})
	must(t, err, archive.Close())
	_, err = read(t, Options{}, write(t, "f.xlsx", packed.String()))
	wantError(t, err, "limit of 1 GiB")
}
