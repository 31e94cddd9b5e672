// Package board turns a board's definition and its URL into the request of each tile.
package board

import (
	"fmt"
	"strings"

	"kpiserver/facets"
	"kpiserver/model"
)

// Definition is a board as its owner wrote it.
type Definition struct {
	Key      string // empty for a board that a URL spells out
	Title    string
	Subtitle string
	Defaults string // a query string, for what neither a tile nor the board's URL says
	Tiles    []Tile
	Line     int // in the configuration; 0 if it is in none
}

// Tile is a chart's URL with what goes with it, or else a heading.
type Tile struct {
	URL     string // a path under /kpi/, with its query string
	Span    int    // columns of the grid; 0 is 1
	Text    string
	Heading string
	Line    int // in the configuration; 0 if it is in none
}

// OverviewKey is that of the built-in board, unless another has it.
const OverviewKey = "overview"

// name is for errors. place counts from 0.
func (t Tile) name(place int) string {
	const longest = 120
	if t.URL == "" {
		return fmt.Sprintf("Tile %d", place+1)
	}
	url := t.URL
	if len(url) > longest {
		url = strings.ToValidUTF8(url[:longest], "") + "…"
	}
	return fmt.Sprintf("Tile %d (%s)", place+1, url)
}

// check returns a *facets.Problem if the tile is neither a heading nor a path of this server.
func (t Tile) check() error {
	switch {
	case t.Heading != "" && (t.URL != "" || t.Span != 0 || t.Text != ""):
		return facets.Invalidf("heading", "A heading has no url, span or text. Make it a tile of its own.")
	case t.Heading != "":
		return nil
	case t.URL == "":
		return facets.Invalidf("tile", "It has neither a url nor a heading. Give it one, such as /kpi/sales/sum/bars/all.")
	case !strings.HasPrefix(t.URL, facets.Prefix):
		return facets.Invalidf("tile", "A tile is a path that starts with %s, such as /kpi/sales/sum/bars/all, with no host before it.", facets.Prefix)
	case t.Span < 0 || t.Span > model.BoardColumns:
		return facets.Invalidf("span", "span is %d, and a board has %d columns. Try 2.", t.Span, model.BoardColumns)
	}
	return nil
}

// checkCount returns a *facets.Problem unless the board has a chart, and at most so many tiles.
func (d Definition) checkCount(most int) error {
	if len(d.Tiles) > most {
		return facets.Invalidf("tile", "A board holds %d tiles and headings (limits.tiles), and this one has %d. Split it in two.", most, len(d.Tiles))
	}
	for _, tile := range d.Tiles {
		if tile.Heading == "" {
			return nil
		}
	}
	return facets.Invalidf("tile", "A board needs a tile, which is a chart's URL such as /kpi/sales/sum/bars/all.")
}
