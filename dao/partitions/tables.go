package partitions

import (
	"context"
	"encoding/json"
	"slices"

	"kpiserver/dao"
)

// partTable is a table of one part.
type partTable struct {
	dao.Table
	source dao.TableSource
	entity []byte // Table.Entity
}

func tablesOf(ctx context.Context, part dao.Source) ([]*partTable, error) {
	source, ok := dao.As[dao.TableSource](part)
	if !ok {
		return nil, nil
	}
	described, err := source.Tables(ctx)
	tables := make([]*partTable, len(described))
	for i, table := range described {
		tables[i] = &partTable{Table: table, source: source, entity: []byte(table.Entity)}
	}
	return tables, err
}

// entityOf gives a blank key as the group that the DAO puts its row in.
func (t *partTable) entityOf(row *dao.Row) []byte {
	switch {
	case t.Entity != "":
		return t.entity
	case len(row.Entity) == 0:
		return []byte(dao.NoGroup)
	}
	return row.Entity
}

// joinedTable is some metrics that share a table in every part. It has the
// dimensions of them all, and a row is in no group of those that its part lacks.
type joinedTable struct {
	dao.Table
	// parts has nil where a part has the metric as entities' series, or not at all.
	// The table then has no other metric.
	parts []*partTable
}

// Tables implements [dao.TableSource]. A metric is in a table if any part has it in one.
func (s *Source) Tables(ctx context.Context) ([]dao.Table, error) {
	lists, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) ([]*partTable, error) { return tablesOf(ctx, part) })
	if err != nil {
		return nil, err
	}
	var described []dao.Table
	for _, table := range joinTables(lists) {
		key, err := json.Marshal(slices.Concat(table.Metrics, table.Dimensions))
		if err != nil {
			return nil, err
		}
		table.Key = string(key)
		s.tables.Store(table.Key, table)
		described = append(described, table.Table)
	}
	return described, nil
}

func joinTables(lists [][]*partTable) []*joinedTable {
	var metrics []string
	holders := map[string][]*partTable{}
	for part, list := range lists {
		for _, table := range list {
			for _, metric := range table.Metrics {
				if holders[metric] == nil {
					holders[metric] = make([]*partTable, len(lists))
					metrics = append(metrics, metric)
				}
				holders[metric][part] = table
			}
		}
	}
	var tables []*joinedTable
	for _, metric := range metrics {
		parts := holders[metric]
		same := slices.IndexFunc(tables, func(t *joinedTable) bool { return slices.Equal(t.parts, parts) })
		if same < 0 || slices.Contains(parts, nil) {
			same = len(tables)
			tables = append(tables, newJoinedTable(parts))
		}
		tables[same].Metrics = append(tables[same].Metrics, metric)
	}
	return tables
}

func newJoinedTable(parts []*partTable) *joinedTable {
	first := parts[slices.IndexFunc(parts, func(t *partTable) bool { return t != nil })]
	joined := &joinedTable{Table: dao.Table{Leading: first.Leading, Entity: first.Entity, EntityName: first.EntityName}, parts: parts}
	for _, part := range parts {
		if part == nil || part.Entity != joined.Entity {
			joined.Entity = ""
		}
		if part != nil {
			joined.Dimensions = mergeOrder(joined.Dimensions, part.Dimensions)
		}
	}
	return joined
}

// shares returns what each part adds to a table, which is nothing if the key is unknown.
func (s *Source) shares(ctx context.Context, key string) ([]share, error) {
	if _, known := s.tables.Load(key); !known {
		if _, err := s.Tables(ctx); err != nil {
			return nil, err
		}
	}
	found, _ := s.tables.Load(key)
	joined, known := found.(*joinedTable)
	if !known {
		return nil, nil
	}
	var shares []share
	for i, table := range joined.parts {
		owns := func(entity string) bool { return s.bounds.Owner(entity) == i }
		if table == nil || table.Entity == "" || owns(table.Entity) {
			shares = append(shares, share{joined: joined.Table, table: table, source: s.parts[i].Source, owns: owns})
		}
	}
	return shares, nil
}
