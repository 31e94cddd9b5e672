package acceptance

import (
	"bytes"
	"image/png"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"kpiserver/internal/app"
	"kpiserver/internal/test/officetest"
	"kpiserver/internal/test/servertest"
)

const slideData = `metric sales name=Sales unit=USD dates rollup=sum combine=sum
metric cost name=Cost unit=USD dates rollup=sum combine=sum
metric staff name=Staff unit=people dates
metric load name=Load cadence=1h
metric old name=Old dates cadence=1y
load sales East 2023-01-01 1M 10 20 30 40 50 60 70 80 90 100 110 120 15 25.5 _ 45 55 65
load sales West 2023-01-01 1M 5 5 5 5 5 5 5 5 5 5 5 5 7 -8 _ 9 10 11
load cost East 2023-01-01 1M 30x18
load staff East 2023-01-01 1M 3x18
load load a 2024-03-01T00:00:00Z 1h 1 2 3 _ _ 6 7 8
load old a 1880-01-01 1y 1 2 3 4
load dense a 2024-03-01T00:00:00Z 1m 1x3000`

const firstHalf = "every=month&from=2024-01&to=2024-06"

func onlySlide(t *testing.T, body string) officetest.Slide {
	t.Helper()
	deck := officetest.Open(t, []byte(body))
	if faults := deck.Faults(); faults != nil || len(deck.Slides()) != 1 {
		t.Fatalf("%d slides, with the faults %q", len(deck.Slides()), faults)
	}
	return deck.Slides()[0]
}

func nativeSlide(t *testing.T, server *servertest.Server, path string) officetest.Slide {
	t.Helper()
	slide := onlySlide(t, server.OK(t, path+"&charts=native"))
	if slide.Chart == nil || slide.Picture != nil {
		t.Fatalf("%s is a picture", path)
	}
	return slide
}

func TestASlideHasATitleAPictureAndALink(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	const path = "/kpi/sales/sum/bars/entities.pptx?" + firstHalf
	response := server.Get(t, path)
	if got := response.Header.Get("Content-Disposition") + " " + response.Header.Get("Content-Type"); got !=
		"attachment; filename=sales-sum.pptx application/vnd.openxmlformats-officedocument.presentationml.presentation" {
		t.Errorf("the headers are %s", got)
	}
	slide := onlySlide(t, response.Body)
	size := must(png.DecodeConfig(bytes.NewReader(slide.Picture)))
	if slide.Title != "Sales" || size.Width != 1920 || size.Height != 848 {
		t.Errorf("the title is %q, and the picture %d × %d", slide.Title, size.Width, size.Height)
	}
	if !strings.HasPrefix(slide.Description, "Bar chart: Sales. Monthly total") || !strings.Contains(slide.Description, "(East, Jun 2024)") {
		t.Errorf("the alternative text is %q", slide.Description)
	}
	if want := server.URL + "/kpi/sales/sum/bars/entities.html?" + firstHalf; slide.Link != want {
		t.Errorf("the link is %q, want %q", slide.Link, want)
	}

	retitled := onlySlide(t, server.OK(t, path+"&title=Another+heading"))
	if !cmp.Equal(must(png.Decode(bytes.NewReader(slide.Picture))), must(png.Decode(bytes.NewReader(retitled.Picture)))) {
		t.Error("the picture changes with the title, so it repeats it")
	}
	page := server.OK(t, strings.Replace(path, ".pptx", ".html", 1))
	for _, link := range []string{path + `"`, path + "&charts=native"} {
		if !strings.Contains(page, strings.ReplaceAll(link, "&", "&amp;")) {
			t.Errorf("the page has no link to %s", link)
		}
	}
	officetest.Check(t, []byte(response.Body))
}

func TestASlideLinksOnlyToAnAddressThatIsKnown(t *testing.T) {
	request := (&http.Request{Method: http.MethodGet, URL: must(url.Parse("/kpi/sales.pptx?charts=native")), Header: http.Header{}}).WithContext(t.Context())
	for base, want := range map[string]string{"": "", "https://kpi.example.com": "https://kpi.example.com/kpi/sales/values/line/entities.html"} {
		server := servertest.StartWith(t, scriptData(slideData), func(o *app.Options) { o.Config.BaseURL = base })
		var file strings.Builder
		if err := server.Server.Render(&file, request); err != nil {
			t.Fatal(err)
		}
		if slide := onlySlide(t, file.String()); slide.Link != want || (slide.Texts["Link"] == "") != (want == "") {
			t.Errorf("with the base URL %q, the link is %q", base, slide.Link)
		}
	}
}

func TestADarkSlideHasThePicturesBackground(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	deck := officetest.Open(t, []byte(server.OK(t, "/kpi/sales.pptx?theme=dark")))
	slot := deck.XML("ppt/slideMasters/slideMaster1.xml").First("clrMap").Attribute("bg1")
	background := must(strconv.ParseUint(deck.XML("ppt/theme/theme1.xml").First(slot, "srgbClr").Attribute("val"), 16, 32))
	r, g, b, _ := must(png.Decode(bytes.NewReader(deck.Slides()[0].Picture))).At(0, 0).RGBA()
	if corner := uint64(r>>8<<16 | g>>8<<8 | b>>8); corner != background || r>>8 > 64 {
		t.Errorf("the slide is %06X, and the picture %06X", background, corner)
	}
}

// cachedColumns are a chart's own copy of its workbook's values, in the order of the workbook.
func cachedColumns(chart *officetest.Element) [][]float64 {
	columns := make([][]float64, len(chart.All("ser")))
	for _, series := range chart.All("ser") {
		index, caches := must(strconv.Atoi(series.First("idx").Attribute("val"))), series.All("numCache")
		for _, value := range caches[len(caches)-1].All("v") {
			columns[index] = append(columns[index], must(strconv.ParseFloat(value.Text, 64)))
		}
	}
	return columns
}

func TestNativeChartsHaveTheNumbersOfTheCSV(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	for path, kind := range map[string]string{
		"/kpi/sales/sum/line/entities.pptx?" + firstHalf:                "lineChart",
		"/kpi/sales/sum/points/entities.pptx?" + firstHalf:              "lineChart",
		"/kpi/sales/sum/bars/entities.pptx?every=quarter":               "barChart",
		"/kpi/sales/sum/area/entities.pptx?every=month&to=2023":         "areaChart",
		"/kpi/sales/sum/bars/all.pptx?compare=1y&" + firstHalf:          "barChart",
		"/kpi/sales/sum/line/all.pptx?as=running&" + firstHalf:          "lineChart",
		"/kpi/sales,cost/sum/line/all.pptx?" + firstHalf:                "lineChart",
		"/kpi/sales/values/line/entities.pptx?from=2023":                "lineChart",
		"/kpi/load/values/line/entities.pptx?tz=Asia/Tokyo":             "scatterChart",
		"/kpi/load/average/bars/entities.pptx?every=hour&tz=Asia/Tokyo": "barChart",
		"/kpi/old/values/line/entities.pptx?from=1880&to=1883&log=1":    "lineChart",
	} {
		slide := nativeSlide(t, server, path)
		want := columnsOfRows(csvRows(server.OK(t, strings.Replace(path, ".pptx", ".csv", 1))))
		if diff := cmp.Diff(want, columnsOfRows(rawRows(openWorkbook(t, string(slide.Workbook)), "Data"))); diff != "" {
			t.Errorf("%s: the workbook: %s", path, diff)
		}
		if diff := cmp.Diff(want, cachedColumns(slide.Chart)); diff != "" || slide.Chart.First(kind) == nil {
			t.Errorf("%s: the chart is no %s, or differs: %s", path, kind, diff)
		}
	}
}

func TestNativeChartsHaveTheirRowsAndGaps(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	for _, c := range []struct{ path, blanks, rows string }{
		{"/kpi/sales/sum/line/all.pptx?every=month&from=2024-02&to=2024-04&compare=1y&target=20..", "gap",
			"Date|Sales|A year earlier|Target ≥ $20; 2024-02-01|17.5|25|20; 2024-03-01||35|20; 2024-04-01|54|45|20"},
		{"/kpi/sales/sum/line/all.pptx?every=month&from=2024-02&to=2024-04&gaps=connect", "span", "Date|Sales; 2024-02-01|17.5; 2024-03-01; 2024-04-01|54"},
		{"/kpi/sales/sum/bars/all.pptx?every=quarter&from=2024-01&to=2024-06&target=cost..", "gap",
			"Period|Sales|Target ≥ Cost; Q1 2024|39.5|90; Q2 2024|195|90"},
		{"/kpi/sales/sum/area/entities.pptx?every=quarter&from=2024&to=2024&compare=1y&entity=East&entity=West&sort=name", "gap",
			"Period|East|West|A year earlier, in total; Q1 2024|40.5|-1|75; Q2 2024|165|30|165"},
		{"/kpi/sales/sum/rank/entities.pptx?from=2024-01&to=2024-06&compare=1y", "gap", "Series|Sales|A year earlier; East|205.5|210; West|29|30"},
		{"/kpi/load/values/line/entities.pptx?tz=Asia/Tokyo&from=2024-03-01T02:00:00Z&to=2024-03-01T06:00:00Z", "gap",
			"Time|Load; 2024-03-01 11:00:00|3; 2024-03-01 12:00:00; 2024-03-01 14:00:00|6"},
		{"/kpi/old/values/line/entities.pptx?from=1880&to=1881", "span", "Period|Old; 1880|1; 1881|2"},
	} {
		slide := nativeSlide(t, server, c.path)
		var rows []string
		for _, row := range must(openWorkbook(t, string(slide.Workbook)).GetRows("Data")) {
			rows = append(rows, strings.Join(row, "|"))
		}
		got := strings.Join(rows, "; ")
		if blanks := slide.Chart.First("dispBlanksAs").Attribute("val"); got != c.rows || blanks != c.blanks {
			t.Errorf("%s: empty cells are a %s, in\n%s, want\n%s", c.path, blanks, got, c.rows)
		}
	}
}

func TestNativeChartsLookLikeThePicture(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	const path = "/kpi/sales/sum/line/entities.pptx?every=quarter&from=2024-02&to=2024-06&compare=1y&ymax=500"
	slide := nativeSlide(t, server, path)
	drawing := strings.ToUpper(server.OK(t, strings.Replace(path, ".pptx", ".svg", 1)))
	var colors []string
	for _, series := range slide.Chart.All("ser") {
		colors = append(colors, series.First("srgbClr").Attribute("val"))
		if color := colors[len(colors)-1]; !strings.Contains(drawing, "#"+color) {
			t.Errorf("the picture has no colour %s", color)
		}
	}
	if slices.Sort(colors); len(slices.Compact(colors)) != 4 {
		t.Errorf("the colours are %q", colors)
	}
	axis := slide.Chart.First("valAx")
	if format, top := axis.First("numFmt").Attribute("formatCode"), axis.First("max").Attribute("val"); format != `"$"#,##0` || top != "500" {
		t.Errorf("the axis has the format %s, and ends at %s", format, top)
	}
	if !strings.HasPrefix(slide.Texts["Subtitle"], "Quarterly total") || !strings.Contains(slide.Texts["Notes"], "Partial quarter: Q1 2024\n") ||
		!strings.Contains(slide.Texts["Notes"], "Feb 2024") || !strings.HasPrefix(slide.Description, "Line chart") {
		t.Errorf("the texts are %q and %q", slide.Texts, slide.Description)
	}
	if slide.Chart.First("dPt", "prstDash") == nil {
		t.Error("the partial quarter is not dashed")
	}
}

func TestANativeChartKeepsItsNote(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	if notes := nativeSlide(t, server, "/kpi/sales/sum/bars/all.pptx?every=quarter&note=Unaudited").Texts["Notes"]; !strings.Contains(notes, "Unaudited") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestWhatNoNativeChartCanShowStaysAPicture(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	for _, path := range []string{
		"/kpi/sales/sum/heatmap/entities.pptx?" + firstHalf,
		"/kpi/sales/sum/spark/entities.pptx?" + firstHalf,
		"/kpi/sales,staff/sum/line/all.pptx?" + firstHalf,      // two units
		"/kpi/sales/sum/area/entities.pptx?" + firstHalf,       // March would fall to zero
		"/kpi/sales/sum/line/entities.pptx?log=1&" + firstHalf, // a value is negative
		"/kpi/sales/sum/line/all.pptx?from=2030&to=2031",
		"/kpi/dense/sum/line/all.pptx?every=minute&from=2024-03-01&to=2024-03-03",
		"/kpi/dense/values/line/entities.pptx?from=2000&to=2030", // thinned to a few points
	} {
		if slide := onlySlide(t, server.OK(t, path+"&charts=native")); slide.Chart != nil || slide.Picture == nil {
			t.Errorf("%s is no picture", path)
		}
	}
}

func TestSlidesAndWorkbooksAreValid(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	for _, path := range []string{
		"/kpi/sales/sum/bars/all.pptx?charts=native&compare=1y&every=month&from=2024-01-15&target=10..50",
		"/kpi/sales/sum/area/entities.pptx?charts=native&compare=1y&every=quarter&theme=dark",
		"/kpi/sales/sum/rank/entities.pptx?charts=native&target=500..",
		"/kpi/load/average/line/all.pptx?charts=native&every=2h&from=2024-03-01T01:00:00Z&log=1",
		"/kpi/none.pptx",
		"/kpi/load.xlsx?title=%01_x0041_",
		"/kpi/sales,staff/sum/line/all.xlsx?every=month&compare=1y&target=20..",
		"/kpi/sales/sum.xlsx?every=quarter&layout=long&compare=1y",
		"/kpi/sales.xlsx?from=2030",
		"/kpi/none.xlsx",
	} {
		t.Run(path, func(t *testing.T) {
			response := server.Get(t, path)
			if (response.Status == http.StatusOK) == strings.Contains(path, "none") {
				t.Errorf("the status is %d", response.Status)
			}
			officetest.Check(t, []byte(response.Body))
		})
	}
}
