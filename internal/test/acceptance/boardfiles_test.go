package acceptance

import (
	"image/png"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

// boardFileData has two months of two metrics, of which only sales has regions.
func boardFileData() (data servertest.Data) {
	const start = 20089 * kpi.OneDay // 1 January 2025
	for day := range kpi.Time(59) {
		at := start + day*kpi.OneDay
		data.Measurements = append(data.Measurements,
			kpi.Measurement{Metric: "sales", Entity: "north", Time: at, Value: float64(day)},
			kpi.Measurement{Metric: "sales", Entity: "south", Time: at, Value: 2.5},
			kpi.Measurement{Metric: "rain", Entity: "roof", Time: at, Value: float64(day % 7)})
	}
	data.Metrics = []kpi.Metric{{Key: "rain", Decimals: kpi.Bound{Value: 2, Valid: true}}}
	return data
}

const boardFileParameters = "now=2025-03-01&entity=north"

func boardFileTiles() []string {
	return []string{
		"/kpi/sales/sum/bars/all?every=week&title=" + url.QueryEscape("=A1 <&> [1/2]"),
		"/kpi/rain/sum/line/all?every=month&title=Sheet1",
		"/kpi/sales/values/points/entities?layout=long&title=SHEET1",
	}
}

func boardFileURL(suffix string) string {
	tiles := boardFileTiles()
	return "/board." + suffix + "?tile=" + url.QueryEscape(tiles[0]) + "&text=North+leads&heading=Weather" +
		"&tile=" + url.QueryEscape(tiles[1]) + "&tile=" + url.QueryEscape(tiles[2]) + "&" + boardFileParameters
}

func openBoardBook(t *testing.T, file string) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := book.Close(); err != nil {
			t.Error(err)
		}
	})
	return book
}

// formattedRows has each cell as a spreadsheet shows it.
func formattedRows(t *testing.T, book *excelize.File, sheet string) [][]string {
	t.Helper()
	rows, err := book.GetRows(sheet)
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", sheet, len(rows), err)
	}
	return rows
}

func boxText(t *testing.T, book *excelize.File, sheet string) (text string) {
	t.Helper()
	shapes, err := book.GetShapes(sheet)
	if err != nil || len(shapes) != 1 {
		t.Fatalf("%s has %d shapes: %v", sheet, len(shapes), err)
	}
	for _, paragraph := range shapes[0].Paragraph {
		text += paragraph.Text + "\n"
	}
	return text
}

func TestBoardWorkbookHasEachTilesOwnSheet(t *testing.T) {
	s := servertest.StartWith(t, boardFileData())
	book := openBoardBook(t, s.OK(t, boardFileURL("xlsx")))
	sheets := book.GetSheetList()
	if want := []string{"=A1 <&> (1 2)", "Sheet1", "SHEET1 (2)"}; !slices.Equal(sheets, want) {
		t.Fatalf("the sheets are %q, want %q", sheets, want)
	}
	filters := []string{"&entity=north", "", "&entity=north"}
	said := [][]string{
		{"=A1 <&> [1/2]\n", "Remark: North leads\n", "Source URL: /kpi/sales/sum/bars/all.xlsx?", "Range: "},
		{"Section: Weather\n", "Note: Not narrowed"},
		{"Section: Weather\n", "Metric: sales\n"},
	}
	for i, tile := range boardFileTiles() {
		own := openBoardBook(t, s.OK(t, strings.Replace(tile, "?", ".xlsx?now=2025-03-01&", 1)+filters[i]))
		if got, want := formattedRows(t, book, sheets[i]), formattedRows(t, own, "Data"); !reflect.DeepEqual(got, want) {
			t.Errorf("%s holds %v, want %v", sheets[i], got, want)
		}
		for _, fact := range said[i] {
			if text := boxText(t, book, sheets[i]); !strings.Contains(text, fact) {
				t.Errorf("%s does not say %q: %s", sheets[i], fact, text)
			}
		}
	}
}

func TestBoardFilesAreTheSameEveryTime(t *testing.T) {
	one, other := servertest.StartWith(t, boardFileData()), servertest.StartWith(t, boardFileData())
	for _, suffix := range []string{"pdf", "png", "xlsx"} {
		if one.OK(t, boardFileURL(suffix)) != other.OK(t, boardFileURL(suffix)) {
			t.Errorf("two servers give different %s files", suffix)
		}
	}
}

func TestBoardPDFLinksToLivePagesIfTheOriginIsKnown(t *testing.T) {
	file := servertest.StartWith(t, boardFileData()).OK(t, boardFileURL("pdf"))
	if pages := strings.Count(file, "/Type/Page/"); pages != 4 || strings.Contains(file, "/URI") {
		t.Errorf("%d pages, want 4 with no link", pages)
	}
	based := servertest.StartWith(t, boardFileData(), func(o *app.Options) { o.Config.BaseURL = "https://example.com" })
	file = based.OK(t, strings.Replace(boardFileURL("pdf"), "now=2025-03-01", "from=2025", 1))
	if links := strings.Count(file, "/URI(https://example.com/kpi/"); links != 3 || strings.Contains(file, "now=") {
		t.Errorf("%d links, want 3 that move with the present", links)
	}
}

func TestBoardPictureTakesItsSizeAndTheme(t *testing.T) {
	s := servertest.StartWith(t, boardFileData())
	for query, width := range map[string]int{"": 1800, "&width=1200&scale=0.5&theme=dark": 600} {
		picture, err := png.Decode(strings.NewReader(s.OK(t, boardFileURL("png")+query)))
		if err != nil {
			t.Fatal(err)
		}
		red, _, _, _ := picture.At(0, 0).RGBA()
		if isDark := red < 0x8000; picture.Bounds().Dx() != width || isDark != strings.Contains(query, "dark") {
			t.Errorf("with %q it is %v, and dark is %t", query, picture.Bounds(), isDark)
		}
	}
}

func TestBoardFilesRefuseInTheirOwnType(t *testing.T) {
	s := servertest.StartWith(t, boardFileData())
	failing := "&tile=" + url.QueryEscape("/kpi/nothing/sum/bars/all")
	for _, c := range []struct {
		url, contentType, says string
		status                 int
	}{
		{boardFileURL("png") + failing, "image/png", "Tile 5 (/kpi/nothing/sum/bars/all)", http.StatusBadRequest},
		{boardFileURL("pdf") + failing, "application/pdf", "%PDF", http.StatusBadRequest},
		{boardFileURL("xlsx") + failing, "spreadsheetml", "PK", http.StatusBadRequest},
		{boardFileURL("png") + "&scale=8", "image/png", "limits.pixels", http.StatusBadRequest},
		{boardFileURL("svg"), "image/svg+xml", "A board has no SVG. Its types are ", http.StatusNotFound},
	} {
		got := s.Get(t, c.url)
		if got.Status != c.status || !strings.Contains(got.Header.Get("Content-Type"), c.contentType) || !strings.Contains(got.Body, c.says) {
			t.Errorf("%s gives %d, %s, %.300q", c.url, got.Status, got.Header.Get("Content-Type"), got.Body)
		}
	}
}
