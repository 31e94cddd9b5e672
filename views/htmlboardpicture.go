package views

import (
	"cmp"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// A tile's picture is laid out for about the width that it is shown at. board.css repeats these conditions.
const (
	columnWidth, columnGap = 340, 16
	oneColumnMedia         = "screen and (max-width: 660px)"
	twoColumnsMedia        = "screen and (max-width: 1259px)"
	tallestTile            = 900
)

func tileWidth(columns int) int { return columns*(columnWidth+columnGap) - columnGap }

// cellSize is the room that a style needs for each series, and for its titles. Most styles have none.
type cellSize struct {
	width, height int // a cell without a width is a row
	frame         int
}

func cellSizeOf(style facets.Style) cellSize {
	switch style {
	case facets.Number:
		return cellSize{width: 160, height: 110, frame: 70}
	case facets.Scorecard:
		return cellSize{height: 30, frame: 150}
	case facets.Panels:
		return cellSize{width: 160, height: 80, frame: 100}
	case facets.Control:
		return cellSize{width: 330, height: 130, frame: 100}
	}
	return cellSize{}
}

// tileHeight suits a style with so many series, unless the tile has a height of its own.
func tileHeight(r facets.Request, columns, series int) int {
	least := 280
	switch {
	case r.Style == facets.Number, r.Style == facets.Scorecard:
		least = 0
	case columns == model.BoardColumns:
		least = 340
	}
	cell, across := cellSizeOf(r.Style), 1
	if cell.width > 0 {
		across = tileWidth(columns) / cell.width
	}
	rows := (max(series, 1) + across - 1) / across
	return cmp.Or(r.Height, min(max(cell.frame+rows*cell.height, least), tallestTile))
}

// tilePictureRequest is that of the tile's widest picture. How many series it has is not known yet, so it
// has room for the most. If the handler table has no picture for it, it is the request of the tile's page.
func tilePictureRequest(site model.Site, tile model.Tile) (r facets.Request, isDrawn bool) {
	const many = 1000
	r = tile.Request
	r.Page = 0
	for _, t := range []facets.Type{facets.PNG, facets.SVG} {
		drawn := r
		drawn.Type, drawn.Scale = t, kpi.BoundAt(2)
		drawn.Width, drawn.Height = tileWidth(tile.Span), tileHeight(r, tile.Span, many)
		if site.Offers(drawn.Facets) {
			return drawn, true
		}
	}
	if r.Every.Unit == kpi.All { // whose one row would be wider than a tile
		r.Layout = cmp.Or(r.Layout, facets.Long)
	}
	return r, false
}

// newTilePicture has a source for each width that the grid gives the tile, in light and in dark colours.
func newTilePicture(board model.Board, tile model.Tile, m *model.Model) *picture {
	sourceAt := func(columns int, theme facets.Theme, media string) source {
		r := m.Request
		r.Width, r.Height, r.Theme = tileWidth(columns), tileHeight(tile.Request, columns, cellCount(m)), theme
		s := source{Media: media, URL: board.Site.Path(board.Link(r)), Width: r.Width, Height: r.Height}
		s.Set = s.URL + " 2x"
		if columns == 1 && r.Type == facets.PNG { // for phones
			r.Scale = kpi.BoundAt(3)
			s.Set += ", " + board.Site.Path(board.Link(r)) + " 3x"
		}
		return s
	}
	theme := tile.Request.Theme
	p := &picture{source: sourceAt(tile.Span, theme, ""), Alt: altText(m)}
	for i, media := range []string{oneColumnMedia, twoColumnsMedia}[:tile.Span-1] {
		if theme == "" {
			p.Sources = append(p.Sources, sourceAt(i+1, facets.Dark, media+" and "+darkMedia))
		}
		p.Sources = append(p.Sources, sourceAt(i+1, theme, media))
	}
	if theme == "" {
		p.Sources = append(p.Sources, sourceAt(tile.Span, facets.Dark, "screen and "+darkMedia))
	}
	return p
}

// cellCount is that of the series, but the pairs of one group share a panel.
func cellCount(m *model.Model) int {
	if m.Request.Style != facets.Panels || m.ThenBy == "" {
		return len(m.Series)
	}
	groups := map[string]bool{}
	for _, series := range m.Series {
		groups[series.First] = true
	}
	return len(groups)
}
