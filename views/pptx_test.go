package views

import (
	"bytes"
	"errors"
	"iter"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/test/officetest"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/presentations"
)

// deckMaker makes boards whose tiles all have the same monthly numbers.
type deckMaker struct {
	view  pptxView
	steps map[string]presentations.Presentation
	site  model.Site
}

func newDeckMaker(t *testing.T) deckMaker {
	t.Helper()
	fonts, err := chart.LoadFonts(nil, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	site := model.Site{Origin: "https://example.com", Root: "/figures", Offers: func(facets.Facets) bool { return true }}
	return deckMaker{view: pptxView{}, steps: presentations.Standard(fonts), site: site}
}

func (d deckMaker) prepare(r facets.Request) (*model.Model, error) {
	var bounds []kpi.Time
	for month := range 13 {
		bounds = append(bounds, kpi.TimeOf(time.Date(2024, time.Month(month+1), 1, 0, 0, 0, 0, time.UTC)))
	}
	read := func(count int) iter.Seq2[[]kpi.Aggregate, error] {
		return func(yield func([]kpi.Aggregate, error) bool) {
			for series := range count {
				column := make([]kpi.Aggregate, 12)
				for month := range column {
					column[month].Value = float64(100*series + month*month + 50)
				}
				if !yield(column, nil) {
					return
				}
			}
		}
	}
	m := &model.Model{
		Request: r, Site: d.site, Limits: model.Limits{}.WithDefaults(), Zone: time.UTC, Stale: func() bool { return false }, Memory: freeMemory{},
		Metric: kpi.Metric{Key: r.Metric, Name: r.Metric}, Range: kpi.Range{From: bounds[0], To: bounds[12]},
		Series: []model.Series{{Key: "e", Name: "East"}, {Key: "w", Name: "West"}},
		Rolled: &model.Rolled{Statistic: kpi.Statistic{Function: kpi.Sum}, Every: kpi.One(kpi.Month), Buckets: kpi.BucketsBetween(bounds), Read: read},
	}
	return m, errors.Join(d.steps["titles"].Present(m), d.steps["chart"].Present(m))
}

func (d deckMaker) tile(metric string, style facets.Style, charts facets.Charts) model.Tile {
	live := facets.Request{Metric: metric, Facets: facets.Facets{Type: facets.HTML, Subject: facets.Sum, Style: style, Grouping: facets.Entities}}
	request := live
	request.Charts = charts
	return model.Tile{Name: metric, Live: live, Request: request, Prepare: d.prepare}
}

func (d deckMaker) board(charts facets.Charts) model.Board {
	remarked := d.tile("Returns", facets.Bars, charts)
	remarked.Text = "The West leads."
	return model.Board{
		Site: d.site, Title: "Weekly review", Subtitle: "All of 2024",
		Now:   time.Date(2025, time.January, 6, 0, 30, 0, 0, time.FixedZone("", 3600)),
		Link:  func(r facets.Request) string { return r.URL() + "?share=token" },
		Tiles: []model.Tile{d.tile("Sales", facets.Line, charts), {Heading: "Regions"}, remarked, d.tile("Orders", facets.Heatmap, charts)},
	}
}

func (d deckMaker) write(t *testing.T, board model.Board) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := d.view.WriteBoard(&file, board); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestADeckHasASlideForEachTile(t *testing.T) {
	d := newDeckMaker(t)
	slides := officetest.Open(t, d.write(t, d.board(facets.NativeCharts))).Slides()
	type summary struct {
		Layout, Title, Text, Link string
		Picture, Chart            bool
	}
	var got []summary
	for _, s := range slides {
		got = append(got, summary{s.Layout, s.Title, s.Texts["Date"] + s.Texts["Remark"], s.Link, s.Picture != nil, s.Chart != nil})
	}
	const content, site = "Title and Content", "https://example.com/figures/kpi/"
	want := []summary{
		{Layout: "Title Slide", Title: "Weekly review", Text: "6 Jan 2025"},
		{Layout: content, Title: "Sales", Link: site + "Sales/sum/line/entities.html?share=token", Chart: true},
		{Layout: "Section Header", Title: "Regions"},
		{Layout: content, Title: "Returns", Text: "The West leads.", Link: site + "Returns/sum/bars/entities.html?share=token", Chart: true},
		{Layout: content, Title: "Orders", Link: site + "Orders/sum/heatmap/entities.html?share=token", Picture: true},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if subtitle, footer := slides[0].Texts["Subtitle"], slides[1].Texts["Footer"]; subtitle != "All of 2024" || footer != "Weekly review" {
		t.Errorf("the subtitle is %q, and the footer %q", subtitle, footer)
	}
}

func TestAFailedTileFailsTheDeck(t *testing.T) {
	d, failure := newDeckMaker(t), errors.New("tile 3 failed")
	board := d.board("")
	board.Tiles[2].Prepare = func(facets.Request) (*model.Model, error) { return nil, failure }
	if err := d.view.WriteBoard(&bytes.Buffer{}, board); !errors.Is(err, failure) {
		t.Errorf("the error is %v", err)
	}
}

func TestADeckHasOneTheme(t *testing.T) {
	d := newDeckMaker(t)
	pictureOfDeck := func(asked facets.Theme, darkTiles int) []byte {
		board := d.board("")
		board.Request.Theme = asked
		for i := range darkTiles {
			board.Tiles[i].Request.Theme = facets.Dark
		}
		deck := officetest.Open(t, d.write(t, board))
		return append(deck.Slides()[1].Picture, deck.Parts["ppt/theme/theme1.xml"]...)
	}
	light, dark := pictureOfDeck("", 0), pictureOfDeck(facets.Dark, 0)
	if bytes.Equal(light, dark) || !bytes.Equal(pictureOfDeck("", 1), light) || !bytes.Equal(pictureOfDeck("", 4), dark) {
		t.Error("the theme is neither the board's nor that of all its tiles")
	}
}

func TestLibreOfficeShowsBothKindsOfDeck(t *testing.T) {
	d := newDeckMaker(t)
	for _, charts := range []facets.Charts{facets.PictureCharts, facets.NativeCharts} {
		t.Run(string(charts), func(t *testing.T) {
			file := d.write(t, d.board(charts))
			pages, titles := officetest.Pages(t, file), []string{"Weekly review", "Sales", "Regions", "Returns", "Orders"}
			if len(pages) != len(titles) {
				t.Fatalf("the pages are %q", pages)
			}
			for i, title := range titles {
				if !strings.Contains(pages[i], title) {
					t.Errorf("page %d lacks %q: %q", i+1, title, pages[i])
				}
			}
			if hasLegend := strings.Contains(pages[1], "East"); hasLegend != (charts == facets.NativeCharts) {
				t.Errorf("the text of the first chart is %q", pages[1])
			}
			officetest.Check(t, file)
		})
	}
}

func TestNumberFormatsSuitTheSizeAndTheUnit(t *testing.T) {
	for _, c := range []struct {
		unit       string
		size, step float64
		want       string
	}{
		{"", 140_000, 10_000, "#,##0"},
		{"kg", 0.4, 0.01, "#,##0.00"},
		{"%", 100, 0.1, `#,##0.0"%"`},
		{"", 7e9, 1e8, `#,##0.0,,,"B";-#,##0.0,,,"B";0`},
		{"", 1_000_020, 1, "#,##0"},
		{"USD", 2e6, 1e5, `"$"#,##0.0,,"M"`},
		{"", 1e300, 1e299, "0.00E+00"},
	} {
		if got := numberFormat(c.unit, c.size, c.step); got != c.want {
			t.Errorf("%v: %s", c, got)
		}
	}
}
