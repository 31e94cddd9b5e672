package model

import (
	"net/url"
	"strings"

	"kpiserver/facets"
)

// BoardControls change all tiles of a board at once.
type BoardControls struct {
	Time      *TimeControls // nil if every tile has a range of its own
	OwnRanges int           // how many tiles have
	Compare   *Picker       // nil if no tile would follow it
	Narrow    []FilterList  // the filters that can be added
	Filters   []Choice      // each link takes its filter off
}

// Shown is a tile that has been prepared.
type Shown struct {
	Tile  Tile
	Model *Model
}

// Sets reports whether the tile's own URL has a parameter, so that the board's has no effect on it.
func (t Tile) Sets(parameter string) bool {
	_, query, _ := strings.Cut(t.Written, "?")
	for pair := range strings.SplitSeq(query, "&") {
		escaped, _, _ := strings.Cut(pair, "=")
		if name, err := url.QueryUnescape(escaped); err == nil && name == parameter {
			return true
		}
	}
	return false
}

// LinkTo is the board's URL with the type and the parameters of a request, from
// the host's root. It is empty if the server would find it too long.
func (b Board) LinkTo(r facets.Request) string {
	address := b.Address(r)
	if len(address) > b.Limits.URLLength {
		return ""
	}
	return b.Site.Path(address)
}

// FormTo is a form that leads to the board with a request's parameters and those of its
// own fields. It is zero if the server would find what a browser sends too long.
func (b Board) FormTo(r facets.Request) Form {
	const roomForFields = 100
	form, err := FormOf(b.Site.Path(b.Address(r)))
	length := len(form.Action) + roomForFields
	for _, field := range form.Hidden {
		length += len("&=") + len(field.Name) + len(url.QueryEscape(field.Value))
	}
	if err != nil || length > b.Limits.URLLength {
		return Form{}
	}
	return form
}

// FormOf returns a link as a form, with its parameters in their order.
func FormOf(link string) (Form, error) {
	action, query, _ := strings.Cut(link, "?")
	form := Form{Action: action}
	for pair := range strings.FieldsFuncSeq(query, func(c rune) bool { return c == '&' }) {
		name, escaped, _ := strings.Cut(pair, "=")
		value, err := url.QueryUnescape(escaped)
		if err != nil {
			return Form{}, err
		}
		form.Hidden = append(form.Hidden, Field{Name: name, Value: value})
	}
	return form, nil
}

// Path is where the board's page is, from the server's root.
func (e BoardEntry) Path() string { return BoardPathOf(e.Key, facets.HTML) }
