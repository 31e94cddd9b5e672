package pptx_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"kpiserver/internal/office/pptx"
	"kpiserver/internal/test/officetest"
)

func picture(t *testing.T, width, height int) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, width, height))); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func write(t *testing.T, title string, theme pptx.Theme, add func(*pptx.Writer) error) []byte {
	t.Helper()
	var file bytes.Buffer
	deck := pptx.NewWriter(&file, title, theme)
	if err := errors.Join(add(deck), deck.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func slideOf(t *testing.T, slide pptx.Slide) officetest.Slide {
	t.Helper()
	file := write(t, "Deck", pptx.Theme{}, func(deck *pptx.Writer) error { return deck.AddPicture(slide, picture(t, 960, 424)) })
	return officetest.Open(t, file).Slides()[0]
}

// everything has the text in each place that takes one.
func everything(t *testing.T, text string) []byte {
	t.Helper()
	slide := pptx.Slide{Title: text, Description: text, Remark: text, Link: "https://example.com/kpi/m?a=1&b=2"}
	return write(t, text, pptx.Theme{}, func(deck *pptx.Writer) error {
		return errors.Join(
			deck.AddTitle(text, text, text), deck.AddSection(text), deck.AddPicture(slide, picture(t, 96, 42)),
			deck.AddChart(slide, pptx.Chart{
				Subtitle: text, Warning: text, Footer: []string{text}, Values: pptx.ValueAxis{Format: `0"<&>"`},
				Categories: pptx.Categories{Heading: text, Names: []string{text, "=1+1", "_x0041_"}},
				Series:     []pptx.Series{{Name: text, Kind: pptx.Bars, Values: []float64{1.5, math.NaN(), math.Inf(1)}, Labels: `"$"0`}},
			}))
	})
}

func TestTextStaysText(t *testing.T) {
	const text, want = "</a:t> & \"R&D\" {{.}}\x00\x1b\uFFFF\xff 😀", `</a:t> & "R&D" {{.}} 😀`
	file := everything(t, text)
	deck := officetest.Open(t, file)
	slides := deck.Slides()
	got := []string{deck.XML("docProps/core.xml").First("title").Text, slides[0].Texts["Subtitle"], slides[0].Texts["Date"],
		slides[2].Description, slides[2].Texts["Remark"], slides[3].Texts["Subtitle"], slides[3].Texts["Warning"], slides[3].Texts["Notes"],
		slides[3].Chart.First("tx", "v").Text, slides[3].Chart.First("cat", "v").Text}
	for _, slide := range slides {
		got = append(got, slide.Title)
	}
	if diff := cmp.Diff(slices.Repeat([]string{want}, len(got)), got); diff != "" {
		t.Error(diff)
	}

	book, err := excelize.OpenReader(bytes.NewReader(slides[3].Workbook))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows("Data")
	if err := errors.Join(err, book.Close()); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([][]string{{want, want}, {want, "1.5"}, {"=1+1"}, {"_x0041_"}}, rows); diff != "" {
		t.Error(diff)
	}
	officetest.Check(t, file)
}

func TestSlidesHaveLayoutsAndNumbers(t *testing.T) {
	var got []string
	for _, slide := range officetest.Open(t, everything(t, "Sales")).Slides() {
		got = append(got, slide.Layout+" "+slide.XML.First("fld").Attribute("type")+" "+slide.Texts["Slide number"])
	}
	want := []string{"Title Slide  ", "Section Header slidenum 2", "Title and Content slidenum 3", "Title and Content slidenum 4"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestTheSameCallsGiveTheSameBytes(t *testing.T) {
	file := everything(t, "Sales")
	if !bytes.Equal(file, everything(t, "Sales")) {
		t.Error("two decks differ")
	}
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range archive.File {
		packed := strings.HasSuffix(part.Name, ".png") || strings.HasSuffix(part.Name, ".xlsx")
		if packed != (part.Method == zip.Store) || part.Modified.Year() != 1980 {
			t.Errorf("%s has the method %d and the time %v", part.Name, part.Method, part.Modified)
		}
	}
}

func TestLongTitlesShrinkAndThenAreCut(t *testing.T) {
	for _, c := range []struct {
		title, size string
		cut         bool
	}{
		{"Sales by region", "", false},
		{strings.Repeat("Sales by region ", 7) + "again", "2300", false},
		{strings.Repeat("売上", 30), "2300", false},
		{strings.Repeat("Sales by region ", 100), "1500", true},
		{strings.Repeat("W", 5000), "1500", true},
	} {
		slide := slideOf(t, pptx.Slide{Title: c.title})
		kept, cut := strings.CutSuffix(slide.Title, "…")
		size := slide.XML.First("rPr").Attribute("sz")
		if size != c.size || cut != c.cut || !strings.HasPrefix(c.title, kept) || !cut && kept != c.title || len(kept) > 400 {
			t.Errorf("%.30q: size %q, text %q", c.title, size, slide.Title)
		}
	}
}

func TestDirectionIsThatOfTheFirstLetter(t *testing.T) {
	for title, want := range map[string]string{"2024: מכירות (EMEA)": "1 he-IL", "المبيعات": "1 ar-SA", "Sales in ישראל": " ", "2024": " "} {
		paragraph := slideOf(t, pptx.Slide{Title: title}).XML.First("p")
		if got := paragraph.First("pPr").Attribute("rtl") + " " + paragraph.First("rPr").Attribute("lang"); got != want {
			t.Errorf("%s: %q, want %q", title, got, want)
		}
	}
}

func TestOnlyLinksThatOpenAreKept(t *testing.T) {
	for link, kept := range map[string]bool{
		"https://example.com/kpi/m?a=1&b=2": true, "": false, "/kpi/m": false, "file:///kpi/m": false,
		"https://example.com/" + strings.Repeat("m", 3000): false,
	} {
		slide := slideOf(t, pptx.Slide{Link: link})
		if kept && slide.Link != link || !kept && slide.Link != "" || kept != (slide.Texts["Link"] != "") {
			t.Errorf("%.40q: the link is %.40q, with the text %q", link, slide.Link, slide.Texts["Link"])
		}
	}
}

// boundsOf is in points.
func boundsOf(t *testing.T, shape *officetest.Element) image.Rectangle {
	t.Helper()
	points := func(element, attribute string) int {
		emu, err := strconv.Atoi(shape.First("xfrm", element).Attribute(attribute))
		if err != nil {
			t.Fatal(err)
		}
		return emu / 12700
	}
	return image.Rect(0, 0, points("ext", "cx"), points("ext", "cy")).Add(image.Pt(points("off", "x"), points("off", "y")))
}

func TestPicturesKeepTheirShapeAndClearTheRemark(t *testing.T) {
	for _, remark := range []string{"The West leads.", "One\nTwo\nThree", strings.Repeat("The West leads. ", 500)} {
		width, height := pptx.PictureSize(remark)
		file := write(t, "", pptx.Theme{}, func(deck *pptx.Writer) error {
			return errors.Join(deck.AddPicture(pptx.Slide{Remark: remark}, picture(t, 2*width, 2*height)),
				deck.AddPicture(pptx.Slide{Remark: remark}, picture(t, 50, 50)))
		})
		slides := officetest.Open(t, file).Slides()
		filling, square := boundsOf(t, slides[0].XML.First("pic")), boundsOf(t, slides[1].XML.First("pic"))
		text := boundsOf(t, slides[0].XML.All("sp")[1])
		if filling.Size() != image.Pt(width, height) || square.Size() != image.Pt(height, height) || text.Min.Y < filling.Max.Y || text.Max.Y > 510 {
			t.Errorf("%.20q: the pictures are at %v and %v, and the remark at %v", remark, filling, square, text)
		}
	}
}

func TestADarkThemeSwapsTheMastersColours(t *testing.T) {
	theme := pptx.Theme{Dark: true, Background: color.RGBA{R: 0x16, G: 0x19, B: 0x1f, A: 255}}
	deck := officetest.Open(t, write(t, "", theme, func(deck *pptx.Writer) error { return deck.AddSection("Regions") }))
	background := deck.XML("ppt/slideMasters/slideMaster1.xml").First("clrMap").Attribute("bg1")
	if got := deck.XML("ppt/theme/theme1.xml").First(background, "srgbClr").Attribute("val"); background != "dk1" || got != "16191F" {
		t.Errorf("the background is %s, %s", background, got)
	}
}

func TestWhatCannotBeShownIsAnError(t *testing.T) {
	names, clock := pptx.Categories{Names: []string{"a"}}, pptx.Categories{Days: []float64{45000.5}}
	line := []pptx.Series{{Kind: pptx.Line, Values: []float64{1}}}
	for want, chart := range map[string]pptx.Chart{
		"no series":       {Categories: names},
		"2 values for 1":  {Categories: names, Series: []pptx.Series{{Values: []float64{1, 2}}}},
		"sideways":        {Categories: names, Series: line, Sideways: true},
		"a unit of dates": {Categories: clock, Series: []pptx.Series{{Kind: pptx.Bars, Values: []float64{1}}}},
		"no number":       {Categories: pptx.Categories{Days: []float64{math.NaN()}}, Series: line},
	} {
		if err := pptx.NewWriter(io.Discard, "", pptx.Theme{}).AddChart(pptx.Slide{}, chart); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	if err := pptx.NewWriter(io.Discard, "", pptx.Theme{}).AddPicture(pptx.Slide{}, []byte("GIF89a")); err == nil {
		t.Error("a picture that is no PNG is taken")
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	reader, writer := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	if err := pptx.NewWriter(writer, "", pptx.Theme{}).Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("the error is %v", err)
	}
}
