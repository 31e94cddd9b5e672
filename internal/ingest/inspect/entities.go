package inspect

import (
	"context"
	"fmt"
	"slices"

	"kpiserver/internal/database"
)

// mostGroups is the most values that a column can have and still be a classification.
const mostGroups = 200

// describeEntities looks for the names and groups of each plan's entities: in
// the table that they refer to, and in columns that repeat with them.
func (s *survey) describeEntities(ctx context.Context) error {
	for _, p := range s.plans {
		if p.entity == nil {
			continue
		}
		if p.crossed != nil {
			if err := s.describeCrossed(ctx, p); err != nil {
				return err
			}
			continue
		}
		key, attributes, err := s.attributesOf(ctx, p, p.entity)
		if err != nil {
			return err
		}
		s.describeBy(p, key, attributes)
		if key != p.entity {
			s.followLinks(p, key)
		}
	}
	return nil
}

// attributesOf returns the columns that describe the values of c, and the key
// in their table: c, or what it refers to.
func (s *survey) attributesOf(ctx context.Context, p *plan, c *column) (key *column, attributes []*column, err error) {
	if key := c.target; key != nil {
		return key, key.table.where(func(other *column) bool { return other != key && other != p.metric }), nil
	}
	for _, other := range c.table.where(func(other *column) bool {
		return other != c && other != p.metric && !slices.Contains(p.crossed, other) && other.couldBeKey() && other.distinct <= c.distinct+points(1, c.hasBlanks)
	}) {
		repeats, err := other.isDeterminedBy(ctx, s.db, c)
		if err != nil {
			return nil, nil, err
		}
		if repeats {
			attributes = append(attributes, other)
		}
	}
	return c, attributes, nil
}

// describeBy takes names and groups from attributes, which are in key's table.
func (s *survey) describeBy(p *plan, key *column, attributes []*column) {
	engine, from := s.db.Engine, key.table.sql(s.db.Engine)+" e"
	entity := asText(engine, p.entityKey(engine, "e."+engine.Quote(key.name)))
	start := "SELECT "
	if !key.isUnique() {
		start = "SELECT DISTINCT "
	}
	label := labelAmong(attributes, key)
	if label != nil {
		s.entities = appendNew(s.entities, fmt.Sprintf("%s%s, %s FROM %s", start, entity, asText(engine, "e."+engine.Quote(label.name)), from))
	}
	s.groupBy(key, attributes, start, entity, from)
}

// groupBy makes classifications of the attributes that suit. The SQL in from calls their table e.
func (s *survey) groupBy(key *column, attributes []*column, start, entity, from string) {
	label := labelAmong(attributes, key)
	for _, c := range attributes {
		// Two entities in two regions make no groups worth having, unless a table of regions says so.
		divides := c.distinct > 1 && c.distinct <= mostGroups && (c.distinct < key.distinct || c.target != nil || groupName.MatchString(c.words()))
		if c == label || !divides || unitName.MatchString(c.words()) || c.numeric && c.target == nil && c.words() == "id" || !c.couldBeKey() {
			continue
		}
		if group, join := s.groupOf("e", c); !c.numeric || join != "" || c.distinct < key.distinct {
			s.groups = appendNew(s.groups, fmt.Sprintf("%s%s, %s, %s FROM %s%s", start, literal(c.subject()), group, entity, from, join))
		}
	}
}

// followLinks finds tables that only pair entities with something else.
func (s *survey) followLinks(p *plan, key *column) {
	engine := s.db.Engine
	for _, link := range s.tables {
		member := link.first(func(c *column) bool { return c.target == key })
		if member == nil || link.eventTime() != nil && !link.eventTime().isCreationTime() || s.hasFact(link) {
			continue
		}
		if link.first(func(c *column) bool { return c.isMeasured() && !c.hasClockType() }) != nil {
			continue
		}
		others := link.where(func(c *column) bool { return c != member && c.couldBeKey() && c != link.key() && c.words() != "id" })
		if len(others) != 1 || others[0].distinct > mostGroups || link.first(func(c *column) bool { return plainTimeName.MatchString(c.words()) }) != nil {
			continue
		}
		s.omit(link, "it only sorts the entities of "+p.table.fullName()+" into groups")
		group, join := s.groupOf("l", others[0])
		s.groups = appendNew(s.groups, fmt.Sprintf("SELECT %s, %s, %s FROM %s l%s", literal(others[0].subject()), group,
			asText(engine, prefixed(engine, p.prefix, "l."+engine.Quote(member.name))), link.sql(engine), join))
	}
}

// groupOf gives the SQL for the group that a column names, and any join that it needs.
func (s *survey) groupOf(alias string, c *column) (group, join string) {
	engine := s.db.Engine
	group = alias + "." + engine.Quote(c.name)
	if c.target != nil {
		if label := labelAmong(c.target.table.columns, c.target); label != nil && label.isUnique() {
			join = fmt.Sprintf(" JOIN %s g ON g.%s = %s", c.target.table.sql(engine), engine.Quote(c.target.name), group)
			group = "g." + engine.Quote(label.name)
		}
	}
	return asText(engine, group), join
}

// labelAmong returns the column that names each key, or nil.
func labelAmong(columns []*column, key *column) *column {
	return best(slices.DeleteFunc(slices.Clone(columns), func(c *column) bool {
		named := labelName.MatchString(c.words()) || stem(c.name) == stem(c.table.name) || entityName.MatchString(c.words()) && c.isUnique() && key.numeric
		return c == key || !c.isText() || !named || c.distinct*2 <= key.distinct
	}), func(c *column) int {
		return points(4, c.filled == c.table.rows) + points(2, genericName.MatchString(c.words()) || stem(c.name) == stem(c.table.name)) +
			points(1, labelName.MatchString(c.words()))
	})
}

// asText lets columns of any type or collation share a UNION.
func asText(engine database.Engine, expression string) string {
	switch engine {
	case database.MySQL:
		return "CAST(" + expression + " AS CHAR)"
	case database.PostgreSQL:
		return "CAST(" + expression + " AS text)"
	default:
		return expression
	}
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
