package datafile

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/ingest/datafile/table"
)

var errAllVary = errors.New("every column of labels varies")

// constancy finds the columns of labels that do not stay the same for each
// entity, in all rows of all files that it examines.
type constancy struct {
	varies map[string]bool     // by header
	places map[string]int      // of each header in an entity's groups
	groups map[string][]string // by entity key; empty where it has none yet
}

// watchedColumn has stayed the same so far.
type watchedColumn struct {
	labeller    *labeller
	place       int
	skipsBlanks bool
}

func newConstancy() *constancy {
	return &constancy{varies: map[string]bool{}, places: map[string]int{}, groups: map[string][]string{}}
}

// examine reads the file until every column has been seen to vary, which is usually soon or never.
func (k *constancy) examine(ctx context.Context, l *layout) error {
	watched := k.watch(l)
	if len(watched) == 0 {
		return nil
	}
	entities := l.withRole(roleEntity)
	var byText [][]string
	err := newRowReader(l).eachBatch(ctx, []*numberer{newEntityNumberer(l)}, func(b *batch) error {
		for i, text := range b.numbers[0] {
			row := &b.rows[i].Row
			byText = lengthened(byText, int(text)+1)
			if byText[text] == nil {
				byText[text] = k.groupsOf(l.entityKey(row, entities))
			}
			watched = k.stillConstant(watched, row, byText[text])
			if len(watched) == 0 {
				return errAllVary
			}
		}
		return nil
	})
	if errors.Is(err, errAllVary) {
		return nil
	}
	return err
}

// stillConstant notes the columns in which a row differs from the groups of its entity, and returns the rest.
func (k *constancy) stillConstant(watched []watchedColumn, row *table.Row, groups []string) []watchedColumn {
	for i := len(watched) - 1; i >= 0; i-- {
		if !watched[i].agrees(row, groups) {
			k.varies[watched[i].labeller.title()] = true
			watched = slices.Delete(watched, i, i+1)
		}
	}
	return watched
}

// watch returns the columns that only their cells can decide.
func (k *constancy) watch(l *layout) []watchedColumn {
	var watched []watchedColumn
	for _, c := range slices.Concat(l.primaryLabels(), l.otherLabels()) {
		if c.role == roleDimension {
			k.varies[c.title()] = true
		}
		if k.varies[c.title()] || c.role == roleEntity {
			continue
		}
		if _, placed := k.places[c.title()]; !placed {
			k.places[c.title()] = len(k.places)
		}
		watched = append(watched, watchedColumn{
			labeller: newLabeller(l, c), place: k.places[c.title()], skipsBlanks: l.skipsBlanks(c),
		})
	}
	return watched
}

// skipsBlanks is true for the groups of a regular series, which may be named in one row of each entity only.
func (l *layout) skipsBlanks(c *column) bool { return c.role == roleGroup && !l.events }

func (k *constancy) groupsOf(entity string) []string {
	groups := lengthened(k.groups[entity], len(k.places))
	k.groups[entity] = groups
	return groups
}

// agrees compares the row's label with its entity's, which it fills in if there is none yet.
func (w *watchedColumn) agrees(row *table.Row, groups []string) bool {
	text := row.Cell(w.labeller.index)
	if text == groups[w.place] && text != "" {
		return true
	}
	key := w.labeller.keyOf(text)
	if key == "" && w.skipsBlanks {
		return true
	}
	key = cmp.Or(key, dao.NoGroup)
	if groups[w.place] == "" {
		groups[w.place] = strings.Clone(key)
	}
	return groups[w.place] == key
}
