package views

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/office/pptx"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// pptxView writes a chart as a slide, and a board as a deck.
type pptxView struct{}

func (pptxView) Needs() []string { return []string{"titles", "chart"} }

func (pptxView) Supports(f facets.Facets) bool { return f.Type == facets.PPTX }

func (pptxView) Write(w io.Writer, m *model.Model) error {
	var slide pptx.Slide
	live := m.URL().Type(facets.HTML).Change(func(r *facets.Request) { r.Charts = "" })
	if live.Offered() {
		slide.Link = live.Absolute()
	}
	deck := pptx.NewWriter(w, m.Titles.Title, deckTheme(m.Request.Theme))
	if err := addChartSlide(deck, m, slide); err != nil {
		return err
	}
	return deck.Close()
}

func (pptxView) WriteBoard(w io.Writer, board model.Board) error {
	theme := boardTheme(board)
	deck := pptx.NewWriter(w, board.Title, deckTheme(theme))
	date := words.Day(kpi.TimeOf(board.Now), kpi.Calendar{Zone: board.Now.Location()})
	if err := deck.AddTitle(board.Title, board.Subtitle, date); err != nil {
		return err
	}
	for _, tile := range board.Tiles {
		tile.Request.Theme = theme
		if err := addTileSlide(deck, board, tile); err != nil {
			return err
		}
	}
	return deck.Close()
}

func addTileSlide(deck *pptx.Writer, board model.Board, tile model.Tile) error {
	if tile.IsHeading() {
		return deck.AddSection(tile.Heading)
	}
	width, height := pptx.PictureSize(tile.Text)
	_, _, scale := facets.Request{Facets: facets.Plain(facets.PPTX)}.Size()
	m, err := pictureOf(tile, facets.PPTX, frame{width: width, height: height, scale: scale})
	if err != nil {
		return err
	}
	slide := pptx.Slide{Remark: tile.Text}
	if board.Site.Offers(tile.Live.Facets) {
		slide.Link = board.Site.URL(board.Link(tile.Live))
	}
	if err := addChartSlide(deck, m, slide); err != nil {
		return tile.Fault(err)
	}
	return nil
}

// boardTheme is one for all slides, as a dark picture does not suit a light one.
// It is dark if the board says so, or if every tile does.
func boardTheme(board model.Board) facets.Theme {
	isDark := func(tile model.Tile) bool { return tile.Request.Theme == facets.Dark }
	isLight := func(tile model.Tile) bool { return !tile.IsHeading() && !isDark(tile) }
	if slices.ContainsFunc(board.Tiles, isDark) && !slices.ContainsFunc(board.Tiles, isLight) {
		return facets.Dark
	}
	return board.Request.Theme
}

// addChartSlide completes a slide with the model's title and chart.
func addChartSlide(deck *pptx.Writer, m *model.Model, slide pptx.Slide) error {
	slide.Title, slide.Description = m.Titles.Title, altText(m)
	if native, ok := nativeChart(m); ok {
		return deck.AddChart(slide, native)
	}
	var picture bytes.Buffer
	if err := m.Chart.Draw(&picture, facets.PNG); err != nil {
		return err
	}
	return deck.AddPicture(slide, picture.Bytes())
}

func deckTheme(theme facets.Theme) pptx.Theme {
	dark := theme == facets.Dark
	p := chart.PaletteOf(dark)
	return pptx.Theme{
		Dark: dark, Background: p.Background, Title: p.Title, Text: p.Text, Faint: p.Faint,
		Grid: p.Grid, Axis: p.Axis, Warning: p.Warning, Accents: [6]color.RGBA(p.Series[:]),
	}
}

// Explain writes a deck of one slide, as the reply is saved and opened like one.
func (pptxView) Explain(w io.Writer, problem model.Problem) error {
	heading, trace := fmt.Sprintf("%d %s", problem.Status, problem.Title), ""
	if problem.Status >= 500 {
		trace = "Trace key: " + problem.TraceKey
	}
	deck := pptx.NewWriter(w, heading, deckTheme(problem.Request.Theme))
	if err := deck.AddTitle(heading, problem.Detail, trace); err != nil {
		return err
	}
	return deck.Close()
}
