package inspect

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"kpiserver/internal/database"
)

// reference leads from each row of a table to at most one row of a table, so a join by it multiplies nothing.
type reference struct {
	from, to []*column // in pairs
	implied  bool      // by names, and by no foreign key
}

func (r *reference) target() *table { return r.to[0].table }

// column is the one that names the reference. In a composite key, the columns before it are a scope such as a tenant.
func (r *reference) column() *column { return r.from[len(r.from)-1] }

// isEnforced is true if a unique index keeps the reference many-to-one.
func (r *reference) isEnforced() bool {
	return slices.ContainsFunc(r.target().indexes, func(i index) bool {
		return i.unique && !slices.ContainsFunc(i.columns, func(c *column) bool { return !slices.Contains(r.to, c) })
	})
}

// readForeignKeys gives tables their declared references, and columns their targets.
func readForeignKeys(ctx context.Context, db *database.DB, find func(schema, name string) *table) error {
	type constraint struct {
		table *table
		name  string
	}
	var all []*reference
	byConstraint := map[constraint]*reference{}
	err := eachRow(ctx, db, "foreign_keys", func(row []string) {
		from, to := find(row[0], row[1]), find(row[3], row[4])
		if from == nil || to == nil {
			return
		}
		key := constraint{from, row[6]}
		if byConstraint[key] == nil {
			byConstraint[key] = &reference{}
			all = append(all, byConstraint[key])
		}
		r := byConstraint[key]
		r.to = append(r.to, cmp.Or(to.column(row[5]), to.primaryColumn(len(r.to))))
		r.from = append(r.from, from.column(row[2]))
	})
	for _, r := range all {
		r.declare()
	}
	return err
}

// primaryColumn returns the column at a place in the primary key, or nil.
func (t *table) primaryColumn(place int) *column {
	if len(t.indexes) == 0 || !t.indexes[0].unique || place >= len(t.indexes[0].columns) {
		return nil
	}
	return t.indexes[0].columns[place]
}

// declare records a foreign key. MySQL and SQLite let one lead to columns that are not unique, which is no reference.
func (r *reference) declare() {
	if slices.Contains(r.from, nil) || slices.Contains(r.to, nil) {
		return
	}
	for _, c := range r.from {
		c.foreign = true
	}
	t := r.column().table
	if len(r.from) == 1 && r.target() != t {
		r.column().target = r.to[0]
	}
	if r.isEnforced() {
		t.references = append(t.references, r)
	}
}

// findReferences adds the references that names imply to those that are declared, once tables have been profiled.
func (s *survey) findReferences(ctx context.Context, tables []*table) error {
	targets := filter(s.tables, func(t *table) bool { return t.rows > 0 })
	for _, t := range tables {
		for _, c := range t.where(func(c *column) bool { return !c.foreign && !c.isEmpty() }) {
			if err := s.imply(ctx, c, c.impliedKey(targets)); err != nil {
				return err
			}
		}
		t.references = filter(t.references, func(r *reference) bool { return r.target().rows > 0 && !r.column().isEmpty() })
		slices.SortStableFunc(t.references, func(a, b *reference) int {
			return slices.Index(t.columns, a.column()) - slices.Index(t.columns, b.column())
		})
		for _, r := range t.references {
			if target := r.target(); target != t && !slices.Contains(target.referrers, t) {
				target.referrers = append(target.referrers, t)
			}
		}
	}
	return nil
}

// imply lets a column refer to a key, which may be nil, unless the engine
// refuses to compare the two, as MySQL does text of different collations.
func (s *survey) imply(ctx context.Context, c, key *column) error {
	if key == nil {
		return nil
	}
	engine := s.db.Engine
	query := fmt.Sprintf("SELECT 1 FROM %s t %s LIMIT 0", c.table.sql(engine), c.joinTo(key, engine, "k"))
	err := eachRowOf(ctx, s.db, database.Statement{Name: c.table.fullName(), SQL: query}, func([]string) {})
	if err == nil {
		c.table.references = append(c.table.references, &reference{from: []*column{c}, to: []*column{key}, implied: true})
	} else if endsSurvey(ctx, err) {
		return err
	}
	return nil
}

// impliedKey returns the key that the column's name points to, or nil.
func (c *column) impliedKey(tables []*table) *column {
	isCode := c.isText() || c.numeric && c.isNamedAsKey() && !c.hasFractions()
	if !isCode || genericName.MatchString(c.term) {
		return nil
	}
	// A subject_id beside a subject_type leads to several tables.
	if c.table.has(func(other *column) bool {
		return other.term == c.referent+" type" && strings.HasSuffix(c.referent, "able")
	}) {
		return nil
	}
	likeness := map[*column]int{}
	var keys []*column
	for _, t := range tables {
		score := c.likenessTo(t)
		if score == 0 {
			continue
		}
		if key := t.keyFor(c); key != nil && key != c && c.comparesWith(key) && key.holdsMostOf(c) {
			keys = append(keys, key)
			likeness[key] = 2*score + points(1, t.schema == c.table.schema)
		}
	}
	return best(keys, func(key *column) int { return likeness[key] })
}

// likenessTo is how surely the column's name points to a table, or 0.
func (c *column) likenessTo(t *table) int {
	const abbreviation = 4 // letters, as in custkey
	referent := c.referent
	if t == c.table {
		return points(1, referent == "parent")
	}
	noun := t.noun
	ownStart, _, _ := strings.Cut(c.table.noun, " ")
	switch {
	case noun == singular(referent):
		return 5
	case !c.isNamedAsKey():
		return 0
	case t.has(func(other *column) bool { return other.term == c.term && other.isRepeatingKey() && !other.isUnique() }):
		return 0 // order_products refers to products itself
	case endsWith(noun, referent) && (strings.HasPrefix(noun, ownStart+" ") || noun == "auth user"): // shop_order to shop_customer
		return 4
	case c == c.table.key():
		return 0
	case t.key() != nil && t.key().term == c.term && strings.Contains(noun, referent[:min(len(referent), abbreviation)]):
		return 3
	case endsWith(referent, noun): // billing_address_id to addresses
		return 2
	}
	return 0
}

// keyFor returns the unique column that c would refer to, or nil. In a table
// that declares no key, the rows must show it, all of them.
func (t *table) keyFor(c *column) *column {
	declaresKey := slices.ContainsFunc(t.indexes, func(i index) bool { return i.unique })
	keys := t.where(func(key *column) bool {
		if declaresKey {
			return (&reference{to: []*column{key}}).isEnforced()
		}
		return key.isUnique() && t.rows < countedRows
	})
	keys = filter(keys, func(key *column) bool {
		isOwnKey := key.isNamedAsKey() && endsWith(t.noun, key.referent)
		return key.numeric == c.numeric && (key == t.key() || isOwnKey || key.term == c.term || endsWith(c.term, key.term))
	})
	return best(keys, func(key *column) int { return points(2, endsWith(c.term, key.term)) + points(1, key == t.key()) })
}

// comparesWith is false of a number and text, which some engines would join loosely.
func (c *column) comparesWith(other *column) bool {
	both := func(pattern *regexp.Regexp) bool {
		return pattern.MatchString(c.typeName) && pattern.MatchString(other.typeName)
	}
	return c.typeName == other.typeName || both(plainNumberType) || both(textType)
}

// isReference is true of a column that is part of a reference.
func (c *column) isReference() bool {
	return slices.ContainsFunc(c.table.references, func(r *reference) bool { return slices.Contains(r.from, c) })
}
