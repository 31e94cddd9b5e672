package inspect

import (
	"fmt"

	"kpiserver/internal/database"
)

// blankKey stands for a key that is NULL or empty.
const blankKey = "(none)"

func orBlankKey(engine database.Engine, expression string) string {
	return fmt.Sprintf("COALESCE(NULLIF(%s, ''), '%s')", asText(engine, expression), blankKey)
}

// keepsBlanks is true if rows without an entity get one. Those that cannot be joined have no metric either.
func (p *plan) keepsBlanks() bool { return p.entity != nil && p.entity != p.join && p.entity.hasBlanks }

// entityKey is the SQL for the key of the entity that a cell names.
func (p *plan) entityKey(engine database.Engine, cell string) string {
	if p.keepsBlanks() {
		cell = orBlankKey(engine, cell)
	}
	return prefixed(engine, p.prefix, cell)
}

func (p *plan) noteBlanks() {
	if p.keepsBlanks() && p.crossed == nil {
		p.notes = append(p.notes, fmt.Sprintf("Some rows have no %s. COALESCE gives them the entity %s, or they would be missing from totals.", p.entity.name, p.prefix+blankKey))
	}
	for _, c := range []*column{p.join, p.metric} {
		if c != nil && c.hasBlanks {
			p.notes = append(p.notes, fmt.Sprintf("Warning: rows that have no %s belong to no metric, and are left out. A query with COALESCE can give them one.", c.name))
		}
	}
}
