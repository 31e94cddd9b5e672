package model

import (
	"strings"
	"time"

	"kpiserver/facets"
)

// Board is a list of tiles, as one reply shows them. It is not safe for concurrent use.
// Its URLs are from the server's root.
type Board struct {
	Site   Site
	Limits Limits
	Memory Memory
	Stale  func() bool // see Model.Stale

	Key      string // empty for a board that a URL spells out
	Title    string
	Subtitle string    // its own, and then its filters in words; may be empty
	Now      time.Time // of all tiles, in the reader's zone
	Tiles    []Tile

	OwnSubtitle string // without the filters

	// Asked has the type and the parameters of the board's own URL, and no metric.
	Asked facets.Request
	// Request is Asked with the board's defaults.
	Request facets.Request
	// Defaults are the parameters that the board has where its URL gives none.
	Defaults facets.Request
	// Address is the URL of this board with the type and the parameters of a request, such as a changed Asked.
	Address func(facets.Request) string
	// Share, if not nil, is Address signed to open without a login, and says when that expires.
	Share func(facets.Request) (string, time.Time)

	// Guest says that the reader has only a share link, which opens the tiles and nothing else.
	Guest bool
	// Link is the URL of a tile's request, in any type and size. A guest's is signed.
	Link func(facets.Request) string
	// Explain words an error of Tile.Prepare for a page, which shows it in the tile's place.
	// It gives false for one that must end the whole reply.
	Explain func(error) (Problem, bool)
	// Controls makes those of a page, which suit the tiles that it shows.
	Controls func([]Shown) (*BoardControls, error)
}

// Tile is a chart on a board, or a heading above those that follow.
type Tile struct {
	Heading string // if it is not empty, the tile has nothing else

	Name    string // for errors: its place on the board, and its URL
	Written string // its URL as the board's owner wrote it
	Span    int    // the columns of the grid that it takes, from 1 to BoardColumns
	Text    string // the owner's remark
	// Live is the tile's page with the board's parameters. It moves with the present.
	Live facets.Request
	// Request is Live with the board's now.
	Request facets.Request
	// Unnarrowed says which of the board's filters do not apply to the tile. Its requests have that in their note.
	Unnarrowed string
	// Prepare runs the command and the presentations of the handler table's row for
	// Request, or for that in another type or size. Its errors name the tile.
	Prepare func(facets.Request) (*Model, error)
	// Fault names the tile in an error from reading or drawing its model.
	Fault func(error) error
}

// BoardColumns is the width of a board's grid, where there is room.
const BoardColumns = 3

// IsHeading reports whether the tile is no chart.
func (t Tile) IsHeading() bool { return t.Heading != "" }

// BoardEntry is a board in a list of them.
type BoardEntry struct {
	Key, Title string
}

// BoardPath starts the path of every board.
const BoardPath = "/board"

// BoardPathOf is the path of a board from the server's root. With no key, it is that of a board which its query spells out.
func BoardPathOf(key string, t facets.Type) string {
	if key == "" {
		return BoardPath + "." + string(t)
	}
	return BoardPath + "/" + strings.ReplaceAll(facets.Escape(key), "/", "%2F") + "." + string(t)
}

// Pin is the URL that redirects to the board with all resolved that would move with the clock or with new data.
func (b Board) Pin() string { return strings.TrimSuffix(PinPrefix, "/") + b.Address(b.Asked) }
