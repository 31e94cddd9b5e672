package views

import (
	"encoding/json"
	"io"
	"time"

	"kpiserver/facets"
	"kpiserver/model"
)

type boardDocument struct {
	Title    string         `json:"title"`
	Subtitle string         `json:"subtitle,omitempty"`
	Now      string         `json:"now"`
	Tiles    []tileDocument `json:"tiles"`
	Stale    bool           `json:"stale,omitempty"`
	jsonTrace
}

// tileDocument has a heading and nothing else, or no heading.
type tileDocument struct {
	Heading     string `json:"heading,omitempty"`
	URL         string `json:"url,omitempty"`  // with the board's now
	Live        string `json:"live,omitempty"` // without it
	Title       string `json:"title,omitempty"`
	Span        int    `json:"span,omitempty"`
	Text        string `json:"text,omitempty"`
	NotNarrowed string `json:"not_narrowed,omitempty"`
}

// WriteBoard lists the tiles' URLs, once each has been found to work.
func (jsonView) WriteBoard(w io.Writer, board model.Board) error {
	d := boardDocument{Title: board.Title, Subtitle: board.Subtitle, Now: board.Now.Format(time.RFC3339)}
	for _, tile := range board.Tiles {
		described, err := describeTile(board, tile)
		if err != nil {
			return err
		}
		d.Tiles = append(d.Tiles, described)
	}
	d.Stale, d.jsonTrace = board.Stale(), traceOf(board.Site)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false) // so that a person can copy a link with its &
	return encoder.Encode(d)
}

func describeTile(board model.Board, tile model.Tile) (tileDocument, error) {
	if tile.IsHeading() {
		return tileDocument{Heading: tile.Heading}, nil
	}
	request := tile.Request
	request.Type = facets.JSON
	m, err := tile.Prepare(request)
	if err != nil {
		return tileDocument{}, err
	}
	return tileDocument{
		URL: board.Site.URL(board.Link(tile.Request)), Live: board.Site.URL(board.Link(tile.Live)),
		Title: m.Titles.Title, Span: tile.Span, Text: tile.Text, NotNarrowed: tile.Unnarrowed,
	}, nil
}
