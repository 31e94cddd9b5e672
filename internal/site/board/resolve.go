package board

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Resolver gives tiles their requests. It is for one reply.
type Resolver struct {
	Site      model.Site
	Data      *dao.Session
	MostTiles int
	// Settle reads what only the metrics can tell of the request that a path gave.
	Settle func(r *facets.Request, path string) error
	// Unsupported explains facets that the handler table lacks.
	Unsupported func(facets.Request) error
}

// Resolved is a board whose tiles have their requests.
type Resolved struct {
	// Request has the parameters of the board's URL over its defaults, and the filters of both.
	Request facets.Request
	Tiles   []ResolvedTile
	// Filters are the board's, in words. Narrow sets them.
	Filters string

	defaults, asked facets.Request
}

// Defaults are the board's own parameters.
func (b *Resolved) Defaults() facets.Request { return b.defaults }

// ResolvedTile is a heading, or a tile with the request for its page.
type ResolvedTile struct {
	Tile
	Name       string // for errors
	Request    facets.Request
	Unnarrowed string // says which of the board's filters do not apply
	Err        error  // why it cannot be shown, if narrowing has found that out
}

// Error is about one tile.
type Error struct {
	Name string
	Line int // in the configuration; 0 if it is in none
	Err  error
}

func (e *Error) Error() string { return e.Name + ": " + e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Fault names the tile in an error.
func (t ResolvedTile) Fault(err error) error { return &Error{Name: t.Name, Line: t.Line, Err: err} }

// Resolve reads each tile's URL with the parameters of the board, apart from its filters.
// It reads no data. An error is a *facets.Problem, within an [Error] if a tile is at fault.
func (r Resolver) Resolve(d Definition, asked facets.Request) (*Resolved, error) {
	if err := d.checkCount(r.MostTiles); err != nil {
		return nil, err
	}
	defaults, err := r.Site.Vocabulary.ParseQuery(strings.TrimPrefix(d.Defaults, "?"))
	if err != nil {
		return nil, fmt.Errorf("defaults: %w", err)
	}
	b := &Resolved{defaults: defaults, asked: asked}
	b.Request, err = overlaid(defaults, asked)
	if err != nil {
		return nil, err
	}
	for place, tile := range d.Tiles {
		resolved := ResolvedTile{Tile: tile, Name: tile.name(place)}
		err := tile.check()
		if err == nil && tile.Heading == "" {
			resolved.Request, err = r.parse(tile.URL, b.Request)
		}
		if err != nil {
			return nil, resolved.Fault(asInvalid(err))
		}
		b.Tiles = append(b.Tiles, resolved)
	}
	return b, nil
}

// asInvalid makes a problem one with the parameter tile, whatever was not found.
func asInvalid(err error) error {
	if problem, ok := errors.AsType[*facets.Problem](err); ok {
		return facets.Invalidf("tile", "%s", problem.Detail)
	}
	return err
}

// overlaid returns a request with each parameter that it lacks taken from defaults, and with the filters of both.
func overlaid(defaults, asked facets.Request) (facets.Request, error) {
	defaults.Share, defaults.Trace = "", false
	merged := asked
	for _, p := range facets.Parameters() {
		values := p.Values(&asked)
		if len(values) == 0 || p.Name == "group" || p.Name == "without" {
			values = slices.Concat(values, p.Values(&defaults))
		}
		if err := merged.Set(p.Name, values...); err != nil {
			return merged, err
		}
	}
	return merged, nil
}

// parse reads a tile's URL as if it also had those of the board's parameters that it does
// not name. So a tile that says "compare=" has no comparison, whatever the board has.
func (r Resolver) parse(tileURL string, board facets.Request) (facets.Request, error) {
	path, query, _ := strings.Cut(tileURL, "?")
	inherited := forTiles(board)
	for pair := range strings.SplitSeq(query, "&") {
		escaped, _, _ := strings.Cut(pair, "=")
		if name, err := url.QueryUnescape(escaped); err == nil && isParameter(name) {
			if err := inherited.Set(name); err != nil {
				return facets.Request{}, err
			}
		}
	}
	request, err := r.Site.Vocabulary.Parse(path, query+"&"+inherited.Query(), "")
	request.Type, request.Share, request.Trace = facets.HTML, "", false
	if err := cmp.Or(err, r.Settle(&request, path)); err != nil {
		return request, err
	}
	if request.Subject == facets.Values && !inherited.Compare.IsZero() { // measurements have no buckets to compare
		request.Compare = facets.Shift{}
	}
	if !r.isOffered(request.Facets) {
		return request, r.Unsupported(request)
	}
	return request, nil
}

func isParameter(name string) bool {
	return slices.ContainsFunc(facets.Parameters(), func(p facets.Parameter) bool { return p.Name == name })
}

// isOffered reports whether the handler table shows such a view, as a page or a picture.
func (r Resolver) isOffered(f facets.Facets) bool {
	picture := f
	picture.Type = facets.PNG
	return r.Site.Offers(f) || r.Site.Offers(picture)
}

// forTiles leaves out the parameters that are about the board as a whole, and the filters, which Narrow adds.
func forTiles(board facets.Request) facets.Request {
	board.Title, board.Subtitle, board.Page = "", "", 0
	board.Width, board.Height, board.Scale = 0, 0, kpi.Bound{}
	board.Entity, board.Group, board.Without = nil, nil, nil
	return board
}

// Within writes the URL of a tile that resolves to a request on a board with some parameters, and no filters.
func Within(board, tile facets.Request) string {
	path, _, _ := strings.Cut(tile.URL(), "?")
	board = forTiles(board)
	var pairs []string
	for _, p := range facets.Parameters() {
		own := p.Values(&tile)
		if slices.Equal(own, p.Values(&board)) {
			continue
		}
		if len(own) == 0 {
			own = []string{""}
		}
		for _, value := range own {
			pairs = append(pairs, p.Name+"="+facets.Escape(value))
		}
	}
	return strings.TrimSuffix(strings.TrimSuffix(path, "."+string(tile.Type))+"?"+strings.Join(pairs, "&"), "?")
}
