package views

import (
	"cmp"
	"fmt"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// boardTile is a tile on a page. It has a picture, a table or a problem, or else only its titles.
type boardTile struct {
	model.Tile
	Titles   model.Titles
	URL      string // what it opens, from the host's root; may be empty
	Low      bool   // it is a number, and need not be as high as its neighbours
	Timeless bool   // its rows are all of the whole range, so their first column says nothing
	Picture  *picture
	Grid     *grid
	Problem  *model.Problem
}

// newBoardTile prepares a tile once: as a picture, which is laid out but not drawn, or else as a page.
func newBoardTile(board model.Board, tile model.Tile) (boardTile, *model.Model, error) {
	request, isDrawn := tilePictureRequest(board.Site, tile)
	m, err := tile.Prepare(request)
	if err != nil {
		return boardTile{}, nil, err
	}
	made := boardTile{Tile: tile, Titles: m.Titles, Low: request.Style == facets.Number}
	switch {
	case isDrawn && m.Chart != nil:
		made.Picture = newTilePicture(board, tile, m)
	case m.Table != nil:
		made.Timeless = m.Table.Long && m.Rolled != nil && m.Rolled.Every.Unit == kpi.All
		made.Grid, err = newTileGrid(m, tile.Span)
		if err != nil {
			return boardTile{}, nil, tile.Fault(err)
		}
	}
	switch {
	case !board.Guest && board.Site.Offers(tile.Live.Facets):
		made.URL = board.Site.Path(board.Link(tile.Live))
	case made.Picture != nil: // a chart's page has links that need a login
		large := tile.Request
		large.Type, large.Scale = request.Type, request.Scale
		made.URL = board.Site.Path(board.Link(large))
	}
	return made, m, nil
}

// newTileGrid has a table's first rows and series, without links, as the whole tile is one.
func newTileGrid(m *model.Model, span int) (*grid, error) {
	const mostRows, seriesPerColumn = 10, 4
	excerpt, err := readPage(m, 0)
	if err != nil {
		return nil, err
	}
	rows, series := excerpt.rows[:min(len(excerpt.rows), mostRows)], len(m.Table.Headings)
	cut, table := *m, *m.Table
	cut.Table = &table
	if !table.Long {
		series = min(series, seriesPerColumn*span)
		table.Headings = table.Headings[:series]
		for i := range rows {
			rows[i].Cells = rows[i].Cells[:min(len(rows[i].Cells), series)]
		}
	}
	body := newGridBody(&cut, rows)
	body.unlinked, body.detailed = true, body.detailed && m.Compares() // else the details are only counts
	g := &grid{Subtitle: m.Titles.Subtitle, Columns: body.columns(), Body: body.write()}
	g.Legend = body.legend()
	footer := []string{m.PeriodName(m.Range)}
	if len(rows) < excerpt.total {
		total := words.Count(excerpt.total)
		if !excerpt.counted {
			total = "over " + total
		}
		footer = append(footer, fmt.Sprintf("The first %d of %s rows", len(rows), total))
	}
	if series < len(m.Table.Headings) {
		footer = append(footer, fmt.Sprintf("The first %d of %s series", series, words.Count(len(m.Table.Headings))))
	}
	if note := cmp.Or(m.Titles.Warning, m.Titles.Note); note != "" {
		footer = append(footer, note)
	}
	g.Footer = strings.Join(footer, " · ")
	if !excerpt.hasValue {
		g.Body, g.Legend = "", nil
	}
	return g, nil
}
