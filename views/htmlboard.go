package views

import (
	"io"

	"kpiserver/facets"
	"kpiserver/model"
)

// boardPage is the page of a board.
type boardPage struct {
	model.Board
	Warning  string
	Sections []boardSection
	Controls *model.BoardControls // nil for a guest
	Takeaway *boardTakeaway       // nil for a guest
}

// boardSection is the tiles from one heading to the next. The first may have no heading.
type boardSection struct {
	Heading string
	Tiles   []boardTile
}

// boardTakeaway is the ways to use a board somewhere else.
type boardTakeaway struct {
	Downloads    []model.Choice // none if a tile has failed, as a file then does
	Live, Pinned string         // absolute
	Shares       []model.Share
	YAML         string
}

// WriteBoard shows a tile's error in its place.
func (v htmlView) WriteBoard(w io.Writer, board model.Board) error {
	page := boardPage{Board: board}
	var shown []model.Shown
	failed := false
	for _, tile := range board.Tiles {
		if tile.IsHeading() || page.Sections == nil {
			page.Sections = append(page.Sections, boardSection{Heading: tile.Heading})
		}
		if tile.IsHeading() {
			continue
		}
		made, m, err := newBoardTile(board, tile)
		if err != nil {
			problem, isOfTile := board.Explain(err)
			if !isOfTile {
				return err
			}
			made, failed = boardTile{Tile: tile, Problem: &problem}, true
		} else {
			shown = append(shown, model.Shown{Tile: tile, Model: m})
		}
		section := &page.Sections[len(page.Sections)-1]
		section.Tiles = append(section.Tiles, made)
	}
	if !board.Guest {
		controls, err := board.Controls(shown)
		if err != nil {
			return err
		}
		page.Controls, page.Takeaway = controls, newBoardTakeaway(board, failed)
	}
	page.Warning = staleWarning(board.Stale())
	return v.board.Execute(w, page)
}

// AsOf is the board's present, for paper.
func (p boardPage) AsOf() string { return p.Now.Format("2 Jan 2006") }

func newBoardTakeaway(board model.Board, failed bool) *boardTakeaway {
	t := &boardTakeaway{Live: board.Site.URL(board.Address(board.Asked)), YAML: boardYAML(board)}
	if !failed {
		t.Downloads = boardDownloads(board)
	}
	if pin := board.Pin(); !failed && len(pin) <= board.Limits.URLLength {
		t.Pinned = board.Site.URL(pin)
	}
	for _, shared := range []facets.Type{facets.HTML, facets.PPTX, facets.PDF, facets.PNG} {
		if board.Share == nil || !hasBoardType(board, shared) {
			continue
		}
		request := board.Asked
		request.Type = shared
		link, expires := board.Share(request)
		if len(link) <= board.Limits.URLLength {
			t.Shares = append(t.Shares, model.Share{Type: shared, URL: board.Site.URL(link), Expires: expires})
		}
	}
	return t
}

func boardDownloads(board model.Board) (downloads []model.Choice) {
	add := func(label string, t facets.Type, charts facets.Charts) {
		request := board.Asked
		request.Type, request.Charts = t, charts
		if charts == "" && t == facets.PPTX && board.Defaults.Charts == facets.NativeCharts {
			request.Charts = facets.PictureCharts
		}
		if link := board.LinkTo(request); link != "" && hasBoardType(board, t) {
			downloads = append(downloads, model.Choice{Label: label, URL: link})
		}
	}
	add("PPTX", facets.PPTX, "")
	add("PPTX with editable charts", facets.PPTX, facets.NativeCharts)
	add("PDF", facets.PDF, "")
	add("XLSX", facets.XLSX, "")
	add("PNG", facets.PNG, "")
	add("JSON", facets.JSON, "")
	return downloads
}

// hasBoardType reports whether the handler table has what a board of a type needs of each tile.
// Slides and documents are made of pictures, in which a table is drawn from its data.
func hasBoardType(board model.Board, t facets.Type) bool {
	for _, tile := range board.Tiles {
		needed := tile.Request.Facets
		switch {
		case tile.IsHeading() || t == facets.HTML:
			continue
		case t == facets.XLSX || t == facets.JSON:
			needed.Type = t
		case needed.Style == facets.Table:
			needed.Type = facets.CSV
		default:
			needed.Type = facets.PNG
		}
		if !board.Site.Offers(needed) {
			return false
		}
	}
	return true
}
