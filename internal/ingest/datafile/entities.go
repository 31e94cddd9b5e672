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

	byText textMap[entity] // by the text of their cells, and by their key
	keys   []string        // by entity.id
	sums   []float64       // of the first metric of a series, by entity.id
	text   []byte          // of the latest row's cells
}

// entity holds no pointer, as a file may have very many.
type entity struct {
	id      int32
	isKey   bool // the text that it is kept under is its key
	grouped bool // no later row can name a group that is new to it
}

func newRoster(l *layout, source *catalog) *roster {
	r := &roster{
		layout: l, source: source, columns: l.withRole(roleEntity), nameColumn: l.one(roleEntityName),
		byText: newTextMap[entity](),
	}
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

func (r *roster) entityOf(row *table.Row) (entity, error) {
	r.text = appendCells(r.text[:0], row, r.columns)
	e, known := r.byText.get(r.text)
	if e.grouped {
		return e, nil
	}
	var err error
	if !known {
		e, err = r.add(row)
	}
	if err == nil {
		e.grouped, err = r.join(row, r.keys[e.id], !known)
	}
	if err != nil {
		return e, fmt.Errorf("%s: %w", r.noun.at(row.Line), err)
	}
	r.byText.set(r.text, e)
	return e, nil
}

// appendKey takes the entity that entityOf gave last.
func (r *roster) appendKey(buffer []byte, e entity) []byte {
	if e.isKey {
		return append(buffer, r.text...)
	}
	return append(buffer, r.keys[e.id]...)
}

// add is for a text that is new, which may be another spelling of a known entity.
func (r *roster) add(row *table.Row) (entity, error) {
	key := r.entityKey(row, r.columns)
	e := entity{id: int32(len(r.keys)), isKey: key == string(r.text)}
	if !e.isKey {
		if same, known := r.byText.get([]byte(key)); known {
			return entity{id: same.id}, nil
		}
		r.byText.set([]byte(key), entity{id: e.id, isKey: true})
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
