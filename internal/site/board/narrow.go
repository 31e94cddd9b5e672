package board

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
)

// Narrow adds the board's filters to each tile. A tile that one does not apply to stays
// as it is, and says so in its note. An error is of the whole board.
func (r Resolver) Narrow(ctx context.Context, b *Resolved) error {
	filters := filtersOf(b.defaults, b.asked)
	if len(filters) == 0 {
		return nil
	}
	for i := range b.Tiles {
		tile := &b.Tiles[i]
		if tile.Heading != "" {
			continue
		}
		datasets, err := r.open(ctx, tile.Request)
		if err == nil {
			err = tile.narrow(ctx, datasets, filters)
		}
		if _, unfinished := errors.AsType[*dao.Unfinished](err); unfinished {
			return err
		}
		tile.Err = err
	}
	for _, f := range filters {
		if !f.isKnown && f.slip != nil {
			return f.slip()
		}
	}
	b.Request.Group = slices.DeleteFunc(slices.Clone(b.Request.Group), func(text string) bool {
		return slices.ContainsFunc(filters, func(f *filter) bool { return f.isReplaced && f.parameter == group && f.text == text })
	})
	b.Filters = forSubtitle(filters)
	return nil
}

// forSubtitle names a board's filters. One that no tile knows must not look as if it held.
func forSubtitle(filters []*filter) string {
	var known, unknown []*filter
	for _, f := range filters {
		switch {
		case f.isReplaced:
		case f.isKnown:
			known = append(known, f)
		default:
			unknown = append(unknown, f)
		}
	}
	if len(unknown) == 0 {
		return inWords(known, " · ")
	}
	return strings.TrimPrefix(inWords(known, " · ")+" · "+notNarrowed(unknown), " · ")
}

func (t *ResolvedTile) narrow(ctx context.Context, datasets []*dao.Dataset, filters []*filter) error {
	matches, err := matchAll(ctx, datasets, filters)
	if err != nil {
		return err
	}
	own, err := matchAll(ctx, datasets, filtersOf(facets.Request{}, facets.Request{Entity: t.Request.Entity, Group: t.Request.Group}))
	if err != nil {
		return err
	}
	var lacking []*filter
	done := map[scope]bool{}
	for _, m := range matches {
		switch {
		case m.parameter == without && m.found:
			t.Request.Without = append(t.Request.Without, m.text)
		case m.parameter == without && m.placed: // the tile has none of it to leave out
		case !m.placed:
			lacking = append(lacking, m.filter)
		case !done[m.scope]:
			done[m.scope] = true
			lacking = append(lacking, t.keepTo(within(matches, m.scope), within(own, m.scope))...)
		}
	}
	if len(lacking) > 0 {
		t.Unnarrowed = notNarrowed(lacking)
		t.Request.Note = strings.TrimPrefix(t.Request.Note+" · "+t.Unnarrowed, " · ")
	}
	r := &t.Request
	return cmp.Or(r.Set(entity, r.Entity...), r.Set(group, r.Group...), r.Set(without, r.Without...)) // which sorts them
}

// keepTo narrows the tile to what both the board's filters and its own keep, which are all of one scope.
// If that is nothing, it changes nothing and returns the board's.
func (t *ResolvedTile) keepTo(board, own []match) (lacking []*filter) {
	if slices.ContainsFunc(board, func(m match) bool { return !m.isDefault }) { // the URL's beat the defaults'
		for _, m := range board {
			m.isReplaced = m.isDefault
		}
		board = slices.DeleteFunc(board, func(m match) bool { return m.isDefault })
	}
	kept := shared(slices.DeleteFunc(slices.Clone(board), func(m match) bool { return !m.found }), own)
	if len(kept) == 0 {
		for _, m := range board {
			lacking = append(lacking, m.filter)
		}
		return lacking
	}
	values := &t.Request.Group
	if board[0].parameter == entity {
		values = &t.Request.Entity
	}
	isOwn := func(text string) bool { return slices.ContainsFunc(own, func(m match) bool { return m.text == text }) }
	*values = append(slices.DeleteFunc(slices.Clone(*values), isOwn), kept...)
	return nil
}

// shared returns filters that keep just what both lists keep; an empty own keeps all.
// It returns none if that cannot be written, as for two different wildcards.
func shared(board, own []match) (texts []string) {
	for _, b := range board {
		if len(own) == 0 {
			texts = append(texts, b.text)
		}
		for _, o := range own {
			boardKey, boardIsKey := b.pattern.Key()
			ownKey, ownIsKey := o.pattern.Key()
			switch {
			case b.text == o.text, boardIsKey && o.pattern.Matches(boardKey):
				texts = append(texts, b.text)
			case ownIsKey && b.pattern.Matches(ownKey):
				texts = append(texts, o.text)
			case !boardIsKey && !ownIsKey:
				return nil
			}
		}
	}
	return texts
}

// within returns the filters that keep something of a scope.
func within(matches []match, s scope) []match {
	return slices.DeleteFunc(slices.Clone(matches), func(m match) bool { return !m.placed || m.parameter == without || m.scope != s })
}

func notNarrowed(lacking []*filter) string {
	kept := slices.DeleteFunc(slices.Clone(lacking), func(f *filter) bool { return f.parameter == without })
	var parts []string
	if len(kept) > 0 {
		parts = append(parts, "to "+inWords(kept, ", "))
	}
	for _, f := range lacking {
		if f.parameter == without {
			parts = append(parts, "to leave out "+f.name)
		}
	}
	return "Not narrowed " + strings.Join(parts, ", or ")
}

func inWords(filters []*filter, separator string) string {
	names := make([]string, len(filters))
	for i, f := range filters {
		names[i] = f.name
		if f.parameter == without {
			names[i] = "without " + f.name
		}
	}
	return strings.Join(names, separator)
}
