package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/kpi"
)

// roster finds each row's entity, and announces it and its groups on first use.
type roster struct {
	*layout
	source      *catalog
	columns     []*column
	nameColumn  *column
	memberships []*labeller // of the groups, then of the other groups

	texts  *entityTexts
	byText []entity  // by the number of a text that cells have had, or that is a key
	keys   []string  // by entity.id
	sums   []float64 // of the first metric of a series, by entity.id
}

// entity holds no pointer, as a file may have very many.
type entity struct {
	id      uint32
	known   bool
	isKey   bool // the text that it is kept under is its key
	grouped bool // no later row can name a group that is new to it
}

func newRoster(l *layout, source *catalog) *roster {
	r := &roster{layout: l, source: source, columns: l.withRole(roleEntity), nameColumn: l.one(roleEntityName), texts: newEntityTexts(l)}
	for _, c := range slices.Concat(l.groups, l.otherGroups) {
		r.memberships = append(r.memberships, newLabeller(l, c))
	}
	return r
}

func (l *layout) entityKey(row *table.Row, columns []*column) string {
	if len(columns) == 0 {
		return stem(l.path)
	}
	return cmp.Or(keyOf(row, columns), dao.NoGroup)
}

// number returns what entityOf takes for each of the rows.
func (r *roster) number(rows []timedRow) []uint32 {
	texts := r.texts.number(rows)
	r.byText = lengthened(r.byText, r.texts.count())
	return texts
}

func (r *roster) entityOf(row *table.Row, text uint32) (entity, error) {
	e := r.byText[text]
	if e.grouped {
		return e, nil
	}
	var err error
	isNew := !e.known
	if isNew {
		e, err = r.add(row)
	}
	if err == nil {
		e.grouped, err = r.join(row, r.keys[e.id], isNew)
	}
	if err != nil {
		return e, fmt.Errorf("%s: %w", r.noun.at(row.Line), err)
	}
	r.byText[text] = e
	return e, nil
}

// appendKey takes the row's entity. Its cells are nearer to hand than its key.
func (r *roster) appendKey(buffer []byte, row *table.Row, e entity) []byte {
	if e.isKey {
		return appendCells(buffer, row, r.columns)
	}
	return append(buffer, r.keys[e.id]...)
}

// add is for a text that is new, which may be another spelling of a known entity.
func (r *roster) add(row *table.Row) (entity, error) {
	key := r.entityKey(row, r.columns)
	e := entity{id: uint32(len(r.keys)), known: true, isKey: key == string(appendCells(nil, row, r.columns))}
	if !e.isKey {
		text := r.texts.set.AddString(key)
		r.byText = lengthened(r.byText, r.texts.count())
		if same := r.byText[text]; same.known {
			return entity{id: same.id, known: true}, nil
		}
		r.byText[text] = entity{id: e.id, known: true, isKey: true}
	}
	r.keys = append(r.keys, key)
	r.sums = append(r.sums, 0)
	announced := kpi.Entity{Key: key}
	if r.nameColumn != nil && key != dao.NoGroup {
		announced.Name = cell.Key(row.Cell(r.nameColumn.index))
	}
	return e, r.source.entity(announced)
}

// join puts an entity in the groups that the row names. It reports false if a later row may name one more.
func (r *roster) join(row *table.Row, key string, isFirst bool) (complete bool, err error) {
	complete = true
	for i, c := range r.memberships {
		group := c.keyOf(row.Cell(c.index))
		member := membership{classification: c.title(), group: strings.Clone(group), entity: key}
		switch {
		case group == "":
			complete = complete && !r.skipsBlanks(c.column)
		case i < len(r.groups):
			if err := r.source.member(member); err != nil {
				return false, err
			}
		case isFirst:
			r.source.deferred = append(r.source.deferred, member)
		}
	}
	return complete, nil
}
