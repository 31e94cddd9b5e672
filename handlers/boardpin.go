package handlers

import (
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/site/board"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// pinsBoard reports whether what follows /pin is a board's path. The charts of a metric named "board" come first.
func (x *exchange) pinsBoard(path string) bool {
	s := x.server
	rest, _ := s.site.Vocabulary.CutSuffix(path)
	if rest != model.BoardPath && !strings.HasPrefix(rest, model.BoardPath+"/") {
		return false
	}
	chart, err := s.site.Vocabulary.Parse(facets.Prefix+path[1:], x.r.URL.RawQuery, "")
	return err != nil || !x.data.Knows(chart.Metric) || !s.table.offers(chart.Facets)
}

// servePinnedBoard redirects to a board whose URL spells out each tile's pinned URL,
// so that it moves with neither the clock, the data's end nor the configuration.
func (s *Server) servePinnedBoard(x *exchange, path string) error {
	address, err := x.parseBoard(path)
	if err != nil {
		return err
	}
	b, err := s.openBoard(x, address)
	if err != nil {
		return err
	}
	pinned, err := b.pinned()
	if err != nil {
		return b.asProblem(err)
	}
	url := pinned.URL()
	if len(url) > s.limits.URLLength {
		return facets.Invalidf("", "Pinned, this board's URL would have %s bytes, and one can have %s (limits.url_length). "+
			"Give it from, to and now yourself, or split it.", words.Count(len(url)), words.Count(s.limits.URLLength))
	}
	if link := s.site.Path(url); fitsLocation(link) || x.opensPage() {
		return x.redirect(link)
	}
	x.memory.release()
	return s.serveBoardAt(x, pinned)
}

func (b *openBoard) pinned() (board.Address, error) {
	asked, base := b.Request, b.x.server.newModel(b.x, b.Request)
	whole := facets.Request{
		Facets: asked.Facets, Title: b.Title, Subtitle: b.Subtitle, Theme: asked.Theme, Charts: asked.Charts,
		Width: asked.Width, Height: asked.Height, Scale: asked.Scale,
		Now: facets.MomentAt(base.Now, base.Zone), Zone: facets.ZoneOf(base.Zone), WeekStart: base.WeekStart, YearStart: base.YearStart,
	}
	address := board.Address{Request: whole}
	for _, tile := range b.Tiles {
		written := board.Tile{Heading: tile.Heading, Text: tile.Text}
		if tile.Span > 1 {
			written.Span = tile.Span
		}
		if !tile.IsHeading() {
			m, err := tile.Prepare(tile.Request)
			if err != nil {
				return address, err
			}
			written.URL = board.Within(whole, m.URL().Pinned().Request())
		}
		address.Tiles = append(address.Tiles, written)
	}
	return address, nil
}
