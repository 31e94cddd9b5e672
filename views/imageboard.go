package views

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// posterWidth is that of a board's PNG, unless its URL says another.
const posterWidth = 1800

// WriteBoard writes a PDF with a page for each tile, or a PNG with all of them.
func (v imageView) WriteBoard(w io.Writer, board model.Board) error {
	switch board.Request.Type {
	case facets.PDF:
		return v.writeBooklet(w, board)
	case facets.PNG:
		return v.writePoster(w, board)
	}
	return fmt.Errorf("a board has no %s", board.Request.Type)
}

// fullTitle tells a tile from others of its metric, whose name is all that a computed title has.
func fullTitle(m *model.Model) string {
	if m.Request.Title != "" || m.Titles.Subtitle == "" {
		return m.Titles.Title
	}
	return m.Titles.Title + " – " + m.Titles.Subtitle
}

func coverOf(board model.Board) chart.Cover {
	return chart.Cover{
		Title: board.Title, Subtitle: board.Subtitle, Notice: board.Site.Notice, Dark: board.Request.Theme == facets.Dark,
		Date: words.Day(kpi.TimeOf(board.Now), kpi.Calendar{Zone: board.Now.Location()}),
		URL:  board.Site.URL(board.Address(board.Asked)),
	}
}

func (v imageView) writeBooklet(w io.Writer, board model.Board) error {
	booklet := chart.NewBooklet(coverOf(board), v.fonts)
	for _, tile := range board.Tiles {
		if tile.IsHeading() {
			booklet.AddHeading(tile.Heading)
			continue
		}
		m, err := layOutTile(tile, facets.PDF, booklet.Room(tile.Text))
		if err != nil {
			return err
		}
		page := chart.Page{Picture: m.Chart.Layout, Name: fullTitle(m), Remark: tile.Text}
		if board.Site.Origin != "" && board.Site.Offers(tile.Live.Facets) {
			page.Link = board.Site.URL(board.Link(tile.Live))
		}
		booklet.AddPage(page)
	}
	return booklet.Write(w)
}

func (v imageView) writePoster(w io.Writer, board model.Board) error {
	poster, err := v.planPoster(board)
	if err != nil {
		return err
	}
	for i, tile := range board.Tiles {
		if tile.IsHeading() {
			continue
		}
		m, err := layOutTile(tile, facets.PNG, poster.Room(i))
		if err != nil {
			return err
		}
		poster.Place(i, m.Chart.Layout)
	}
	// w may wait for memory, so it gets the file after the pixels have been given back.
	var file bytes.Buffer
	layout := poster.Layout()
	if err := board.Memory.Borrow(layout.Memory(), func() error { return layout.Write(&file, chart.PNG) }); err != nil {
		return err
	}
	_, err = file.WriteTo(w)
	return err
}

func (v imageView) planPoster(board model.Board) (*chart.Poster, error) {
	spec := chart.PosterSpec{
		Cover: coverOf(board), Columns: model.BoardColumns, MostPixels: board.Limits.Pixels,
		Width: cmp.Or(board.Request.Width, posterWidth), Scale: board.Request.Scale.Or(0),
	}
	for _, tile := range board.Tiles {
		planned, err := posterTile(tile)
		if err != nil {
			return nil, err
		}
		spec.Tiles = append(spec.Tiles, planned)
	}
	poster, err := chart.NewPoster(spec, v.fonts)
	if input, ok := errors.AsType[*chart.InputError](err); ok {
		return nil, facets.Invalidf(input.Parameter, "%s", input.Message)
	}
	return poster, err
}

// posterTile counts the series of a tile whose height depends on them.
func posterTile(tile model.Tile) (chart.Tile, error) {
	planned := chart.Tile{Heading: tile.Heading, Span: tile.Span, Remark: tile.Text}
	r := tile.Request
	if r.Style != facets.Number && r.Style != facets.Scorecard {
		return planned, nil
	}
	count := len(r.Metrics())
	if r.Grouping != facets.All {
		r.Type = facets.JSON
		m, err := tile.Prepare(r)
		if err != nil {
			return planned, err
		}
		count = max(len(m.Series), 1)
	}
	if r.Style == facets.Number {
		planned.Numbers = count
	} else {
		planned.Rows = count
	}
	return planned, nil
}

// layOutTile returns a model whose chart has a layout.
func layOutTile(tile model.Tile, t facets.Type, room chart.Room) (*model.Model, error) {
	m, err := pictureOf(tile, t, frame{width: room.Width, height: room.Height, scale: room.Scale})
	if err != nil {
		return nil, err
	}
	if m.Chart == nil || m.Chart.Layout == nil {
		return nil, tile.Fault(facets.Invalidf("tile", "Its row of the handler table does not make a picture that can go into a board's file. "+
			"Try the board's page, or another style."))
	}
	return m, nil
}
