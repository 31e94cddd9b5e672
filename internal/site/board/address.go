package board

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"

	"kpiserver/facets"
	"kpiserver/model"
)

// Address is the URL of a board.
type Address struct {
	Key     string         // empty if the URL spells out the tiles
	Tiles   []Tile         // that it spells out
	Request facets.Request // the type and the parameters
}

// Parse reads a path that starts with [model.BoardPath] and a query, both still escaped.
// An error is a *facets.Problem, and the request then has its type at least.
func Parse(v facets.Vocabulary, path, query, accept string) (Address, error) {
	var a Address
	rest, suffix := v.CutSuffix(strings.TrimSuffix(strings.TrimPrefix(path, model.BoardPath), "/"))
	parameters, tilesErr := a.takeTiles(query)
	request, queryErr := v.ParseQuery(parameters)
	a.Request = request
	a.Request.Type = cmp.Or(suffix, request.Type, v.Negotiate(accept))
	escapedKey, named := strings.CutPrefix(rest, "/")
	key, keyErr := url.PathUnescape(escapedKey)
	if keyErr != nil || !named && rest != "" || named && key == "" || strings.Contains(escapedKey, "/") {
		return a, facets.NotFoundf("", "A board is at /board/{key}.{type}, or at /board.{type}?tile=URL&tile=URL.")
	}
	a.Key = key
	if a.Key != "" && len(a.Tiles) > 0 {
		return a, facets.Invalidf("tile", "The board %q has its own tiles. For a board of others, use /board.%s?tile=URL.", a.Key, a.Request.Type)
	}
	return a, cmp.Or(tilesErr, queryErr)
}

// takeTiles reads the parameters whose order matters, and returns the rest of the query.
// span and text belong to the tile before them.
func (a *Address) takeTiles(query string) (rest string, firstErr error) {
	var others []string
	for pair := range strings.SplitSeq(query, "&") {
		name, escaped, _ := strings.Cut(pair, "=")
		if name != "tile" && name != "heading" && name != "span" && name != "text" {
			others = append(others, pair)
			continue
		}
		value, err := url.QueryUnescape(escaped)
		if err != nil {
			err = facets.Invalidf(name, "%q is not percent-encoded. Write a percent sign as %%25.", pair)
		} else {
			err = a.add(name, value)
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return strings.Join(others, "&"), firstErr
}

func (a *Address) add(name, value string) error {
	switch {
	case name == "tile":
		a.Tiles = append(a.Tiles, Tile{URL: value})
	case value == "":
	case name == "heading":
		a.Tiles = append(a.Tiles, Tile{Heading: value})
	case len(a.Tiles) == 0:
		return facets.Invalidf(name, "%s belongs to the tile before it, and there is none. Write tile=URL&%[1]s=….", name)
	case name == "text":
		a.Tiles[len(a.Tiles)-1].Text = value
	default:
		span, err := strconv.Atoi(value)
		if err != nil {
			return facets.Invalidf(name, "span=%s is not a number of columns. Try span=2.", value)
		}
		a.Tiles[len(a.Tiles)-1].Span = span
	}
	return nil
}

// URL writes the address from the server's root, in one form whichever way it was written. Share links sign that.
func (a Address) URL() string {
	var pairs []string
	add := func(name, value string) {
		if value != "" {
			pairs = append(pairs, name+"="+facets.Escape(value))
		}
	}
	for _, tile := range a.Tiles {
		add("heading", tile.Heading)
		if tile.Heading == "" {
			pairs = append(pairs, "tile="+facets.Escape(tile.URL))
		}
		if tile.Span != 0 {
			add("span", strconv.Itoa(tile.Span))
		}
		add("text", tile.Text)
	}
	if query := a.Request.Query(); query != "" {
		pairs = append(pairs, query)
	}
	path := model.BoardPathOf(a.Key, a.Request.Type)
	if len(pairs) == 0 {
		return path
	}
	return path + "?" + strings.Join(pairs, "&")
}

// With returns the same board's address with another type and other parameters.
func (a Address) With(request facets.Request) Address {
	a.Request = request
	return a
}
