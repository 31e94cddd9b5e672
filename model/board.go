package model

import (
	"time"

	"kpiserver/facets"
)

// Board is a list of tiles, as one reply shows them. It is not safe for concurrent use.
type Board struct {
	Site   Site
	Limits Limits
	Memory Memory
	Stale  func() bool // see Model.Stale

	Key      string // empty for a board that a URL spells out
	Title    string
	Subtitle string    // the URL's, or else its range and filters in words; may be empty
	Now      time.Time // of all tiles, in the reader's zone
	// Request has the type and the parameters of the board's own URL, and no metric.
	Request facets.Request
	// Address is the URL of this board, from the server's root, with the type and the parameters of a request.
	Address func(facets.Request) string
	// Guest says that the reader has only a share link, which opens the tiles and nothing else.
	Guest bool
	Tiles []Tile
}

// Tile is a chart on a board, or a heading above those that follow.
type Tile struct {
	Heading string // if it is not empty, the tile has nothing else

	Name string // for errors: its place on the board, and its URL
	Span int    // the columns of the grid that it takes, from 1 to BoardColumns
	Text string // the owner's remark
	// Live is the tile's page with the board's parameters. It moves with the present.
	Live facets.Request
	// Request is Live with the board's now.
	Request facets.Request
	// Unnarrowed says which of the board's filters do not apply to the tile. Its requests have that in their note.
	Unnarrowed string
	// Prepare runs the command and the presentations of the handler table's row for
	// Request, or for that in another type or size. Its errors name the tile.
	Prepare func(facets.Request) (*Model, error)
}

// BoardColumns is the width of a board's grid, where there is room.
const BoardColumns = 3

// IsHeading reports whether the tile is no chart.
func (t Tile) IsHeading() bool { return t.Heading != "" }
