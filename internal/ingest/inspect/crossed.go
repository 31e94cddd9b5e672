package inspect

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/internal/text/suggest"
)

// mostCrossed is the most entities that crossing columns may make.
const mostCrossed = 10_000

// cross finds the keys that, with the entity, name a series: the region beside a product.
func (p *plan) cross(ctx context.Context, db *database.DB) error {
	parts := []*column{p.entity}
	// The finest first, so that a product's category is seen to add nothing.
	for _, c := range slices.SortedStableFunc(slices.Values(p.keys), func(a, b *column) int { return b.distinct - a.distinct }) {
		if c == p.entity || c.distinct > mostGroups || !c.isText() && c.target == nil && !c.indexedWith(p.time) && !entityName.MatchString(c.words()) {
			continue
		}
		splits, err := p.splitsSeries(ctx, db, parts, c)
		if err != nil {
			return err
		}
		if splits {
			parts = append(parts, c)
		}
	}
	if len(parts) == 1 {
		return nil
	}
	p.crossed = p.table.where(func(c *column) bool { return slices.Contains(parts, c) })
	var names []string
	for _, c := range p.crossed {
		names = append(names, c.name)
	}
	p.notes = append(p.notes, fmt.Sprintf("Each combination of %s is an entity, and each of those columns a classification. A blank is %s.", suggest.List(names), blankKey))
	return nil
}

// splitsSeries is true of a column that varies within the series that parts
// name, and either tells apart rows that share a time or is named like a group.
func (p *plan) splitsSeries(ctx context.Context, db *database.DB, parts []*column, c *column) (bool, error) {
	count, err := p.table.combinations(ctx, db, append(slices.Clone(parts), c)...)
	if err != nil || count > mostCrossed {
		return false, err
	}
	known := []*column{p.join, p.metric}
	if !groupName.MatchString(c.words()) {
		known = append(known, p.time, p.month, p.day)
	}
	known = slices.DeleteFunc(known, func(other *column) bool { return other == nil || other.table != p.table })
	determined, err := c.isDeterminedBy(ctx, db, append(known, parts...)...)
	return !determined, err
}

// crossedKey is the SQL for a key such as North / Tea.
func (p *plan) crossedKey(engine database.Engine, alias string) string {
	var parts []string
	for _, c := range p.crossed {
		parts = append(parts, orBlankKey(engine, alias+"."+engine.Quote(c.name)))
	}
	return joined(engine, parts)
}

func joined(engine database.Engine, parts []string) string {
	if engine == database.MySQL {
		return "CONCAT_WS(' / ', " + strings.Join(parts, ", ") + ")"
	}
	return strings.Join(parts, " || ' / ' || ")
}

// describeCrossed makes a classification of each crossed column and of what
// describes it, and names the entities if some column refers to names.
func (s *survey) describeCrossed(ctx context.Context, p *plan) error {
	const start = "SELECT DISTINCT "
	engine := s.db.Engine
	entity, from := p.crossedKey(engine, "t"), p.table.sql(engine)+" t"
	var names []string
	var joins string
	for i, c := range p.crossed {
		name, join := c.nameIn(engine, fmt.Sprint("n", i+1))
		names, joins = append(names, name), joins+join
		s.groups = appendNew(s.groups, fmt.Sprintf("%s%s, %s, %s FROM %s%s", start, literal(c.subject()), name, entity, from, join))
	}
	if joins != "" {
		s.entities = appendNew(s.entities, fmt.Sprintf("%s%s, %s FROM %s%s", start, entity, joined(engine, names), from, joins))
	}
	for _, c := range p.crossed {
		key, attributes, err := s.attributesOf(ctx, p, c)
		if err != nil {
			return err
		}
		if key == c {
			s.groupBy(key, attributes, start, p.crossedKey(engine, "e"), p.table.sql(engine)+" e")
		} else {
			s.groupBy(key, attributes, start, entity, from+" "+c.joinTo(c.target, engine, "e"))
		}
	}
	return nil
}

// nameIn gives the SQL for the name of a value in the table t, and any join that it needs.
func (c *column) nameIn(engine database.Engine, alias string) (name, join string) {
	name = orBlankKey(engine, "t."+engine.Quote(c.name))
	if c.target == nil {
		return name, ""
	}
	label := labelAmong(c.target.table.columns, c.target)
	if label == nil || !label.isUnique() {
		return name, ""
	}
	return fmt.Sprintf("COALESCE(%s, %s)", asText(engine, alias+"."+engine.Quote(label.name)), name), " LEFT " + c.joinTo(c.target, engine, alias)
}

// joinTo joins the table of a key to the column's own, which is t.
func (c *column) joinTo(key *column, engine database.Engine, alias string) string {
	return fmt.Sprintf("JOIN %s %s ON %[2]s.%s = t.%s", key.table.sql(engine), alias, engine.Quote(key.name), engine.Quote(c.name))
}
