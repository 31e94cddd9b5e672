package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// roster finds each row's entity, and announces it and its groups on first use.
type roster struct {
	*layout
	source      *catalog
	columns     []*column
	nameColumn  *column
	memberships []*labeller // of the groups, then of the other groups

	byText []entity // by the number of the text of their cells
	keySet *columns.KeySet
	byKey  []entity  // by the codes of keySet
	keys   []string  // by entity.id
	sums   []float64 // of the first metric of a series, by entity.id
}

// entity holds no pointer, as a file may have very many.
type entity struct {
	id      uint32
	known   bool
	isKey   bool // the text of its cells is its key
	grouped bool // no later row can name a group that is new to it
}

func newRoster(l *layout, source *catalog) *roster {
	r := &roster{layout: l, source: source, columns: l.withRole(roleEntity), nameColumn: l.one(roleEntityName), keySet: columns.NewKeySet()}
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

// glance appends what is known of the entities of some texts. A batch's waits for memory so overlap.
func (r *roster) glance(found []entity, texts []uint32) []entity {
	if len(texts) > 0 {
		r.byText = lengthened(r.byText, int(slices.Max(texts))+1)
	}
	for _, text := range texts {
		found = append(found, r.byText[text])
	}
	return found
}

// entityOf takes a text that has had a glance, and what that found.
func (r *roster) entityOf(row *table.Row, text uint32, glanced entity) (entity, error) {
	if glanced.grouped {
		return glanced, nil
	}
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
	code := r.keySet.AddString(key)
	r.byKey = lengthened(r.byKey, r.keySet.Len())
	if same := r.byKey[code]; same.known {
		e.id = same.id
		return e, nil
	}
	r.byKey[code] = e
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
