package sqlsource

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// textRow is a row of a query that lists objects.
type textRow struct {
	columns []*sql.ColumnType
	cells   []database.Text
}

// at is empty for a null, and for a column that the query leaves out.
func (r textRow) at(i int) string {
	switch {
	case i < 0 || i >= len(r.cells):
		return ""
	case r.columns[i].DatabaseTypeName() == "BPCHAR": // PostgreSQL pads a char(n)
		return strings.TrimRight(string(r.cells[i]), " ")
	}
	return string(r.cells[i])
}

// shape is the columns that a query gives. The first are required.
type shape struct {
	required int
	columns  []string
}

func (s shape) check(given int) error {
	if given >= s.required && given <= len(s.columns) {
		return nil
	}
	wanted := strings.Join(s.columns[:s.required], ", ")
	if optional := s.columns[s.required:]; len(optional) > 0 {
		wanted += ", and may add " + strings.Join(optional, ", ")
	}
	return fmt.Errorf("it must give the columns %s, but gives %d", wanted, given)
}

// list calls use for each row whose required cells can all be keys.
func (s *Source) list(ctx context.Context, statement database.Statement, want shape, use func(textRow)) error {
	var row textRow
	var targets []any
	return s.runner.Query(ctx, statement, func(rows *sql.Rows) (err error) {
		if targets == nil {
			row.columns, err = rows.ColumnTypes()
			if err != nil {
				return err
			}
			if err := want.check(len(row.columns)); err != nil {
				return err
			}
			row.cells = make([]database.Text, len(row.columns))
			for i := range row.cells {
				targets = append(targets, &row.cells[i])
			}
		}
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		keys := row.cells[:want.required]
		if slices.ContainsFunc(keys, func(key database.Text) bool { return !database.IsText(string(key)) }) {
			s.warn(ctx, fmt.Errorf("%s: query %s: keys that are not UTF-8 text are left out; convert them, as HEX() does", s.db.Name, statement.Name))
		} else if !slices.Contains(keys, "") {
			use(row)
		}
		return nil
	})
}

// Entities implements [dao.Source].
func (s *Source) Entities(ctx context.Context) ([]kpi.Entity, error) {
	var entities []kpi.Entity
	index := map[string]int{}
	add := func(key, name string) {
		if i, found := index[key]; found {
			entities[i].Name = cmp.Or(entities[i].Name, name)
		} else {
			index[key] = len(entities)
			entities = append(entities, kpi.Entity{Key: key, Name: name})
		}
	}
	for _, query := range s.entityLists {
		if err := s.list(ctx, query.Bind(), shape{1, []string{"key", "name"}}, func(row textRow) { add(row.at(0), row.at(1)) }); err != nil {
			return nil, err
		}
	}
	for _, key := range s.fixedEntities {
		add(key, "")
	}
	if err := s.listMemberships(ctx, func(_ kpi.Group, entity string) { add(entity, "") }); err != nil {
		return nil, err
	}
	s.noteKeyRanges(entities)
	return entities, nil
}

// Groups implements [dao.Source].
func (s *Source) Groups(ctx context.Context) ([]kpi.Group, error) {
	var groups []kpi.Group
	index := map[[2]string]int{}
	add := func(group kpi.Group) {
		key := [2]string{group.Classification, group.Key}
		if i, found := index[key]; found {
			groups[i].Name = cmp.Or(groups[i].Name, group.Name)
		} else {
			index[key] = len(groups)
			groups = append(groups, group)
		}
	}
	for _, query := range s.groupLists {
		err := s.list(ctx, query.Bind(), shape{2, []string{"classification", "key", "name"}}, func(row textRow) {
			add(kpi.Group{Classification: row.at(0), Key: row.at(1), Name: row.at(2)})
		})
		if err != nil {
			return nil, err
		}
	}
	if err := s.listMemberships(ctx, func(group kpi.Group, _ string) { add(group) }); err != nil {
		return nil, err
	}
	return groups, nil
}

// Members implements [dao.Source].
func (s *Source) Members(ctx context.Context, classification string) ([]dao.Membership, error) {
	if !database.IsText(classification) {
		return nil, nil
	}
	var members []dao.Membership
	seen := map[dao.Membership]bool{}
	add := func(member dao.Membership) {
		if !seen[member] {
			seen[member] = true
			members = append(members, member)
		}
	}
	for _, query := range s.memberLists {
		err := s.list(ctx, query.Bind(database.Value("classification", classification)), shape{2, []string{"group", "entity"}},
			func(row textRow) { add(dao.Membership{Group: row.at(0), Entity: row.at(1)}) })
		if err != nil {
			return nil, err
		}
	}
	err := s.listMemberships(ctx, func(group kpi.Group, entity string) {
		if group.Classification == classification {
			add(dao.Membership{Group: group.Key, Entity: entity})
		}
	})
	if err != nil {
		return nil, err
	}
	return members, nil
}

func (s *Source) listMemberships(ctx context.Context, use func(group kpi.Group, entity string)) error {
	if s.memberships == nil {
		return nil
	}
	return s.list(ctx, s.memberships.Bind(), shape{3, []string{"classification", "group", "entity", "group name"}}, func(row textRow) {
		use(kpi.Group{Classification: row.at(0), Key: row.at(1), Name: row.at(3)}, row.at(2))
	})
}
