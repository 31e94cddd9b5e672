package store

import (
	"context"
	"database/sql"
	"maps"

	"kpiserver/internal/database"
)

func orNull(text string) sql.NullString { return sql.NullString{String: text, Valid: text != ""} }

func (w *writer) storeEntities(ctx context.Context, input *intake) error {
	named := map[string]bool{}
	err := w.query(ctx, "entity_names", func(row *sql.Rows) error {
		var key, name database.Text
		err := row.Scan(&key, &name)
		named[string(key)] = name != ""
		return err
	})
	if err != nil {
		return err
	}
	rows := w.inserter("insert_entities")
	for _, entity := range input.entities {
		if hasName, stored := named[entity.Key]; !stored {
			err = rows.add(ctx, entity.Key, orNull(entity.Name))
		} else if !hasName && entity.Name != "" {
			err = w.exec(ctx, "name_entity", database.Value("name", entity.Name), database.Value("entity", entity.Key))
		}
		if err != nil {
			return err
		}
	}
	return rows.flush(ctx)
}

func (w *writer) storeGroups(ctx context.Context, input *intake) error {
	named := map[groupKey]bool{}
	err := w.query(ctx, "group_names", func(row *sql.Rows) error {
		var group groupKey
		var name database.Text
		err := row.Scan(&group.classification, &group.key, &name)
		named[group] = name != ""
		return err
	})
	if err != nil {
		return err
	}
	rows := w.inserter("insert_groups")
	for _, group := range input.groups {
		if hasName, stored := named[groupKey{group.Classification, group.Key}]; !stored {
			err = rows.add(ctx, group.Classification, group.Key, orNull(group.Name))
		} else if !hasName && group.Name != "" {
			err = w.exec(ctx, "name_group", database.Value("name", group.Name),
				database.Value("classification", group.Classification), database.Value("group", group.Key))
		}
		if err != nil {
			return err
		}
	}
	return rows.flush(ctx)
}

func (w *writer) storeMembers(ctx context.Context, input *intake) error {
	missing := maps.Clone(input.members)
	if len(missing) == 0 {
		return nil
	}
	if err := w.eachMember(ctx, func(stored member) { delete(missing, stored) }); err != nil {
		return err
	}
	rows := w.inserter("insert_members")
	for added := range missing {
		if err := rows.add(ctx, added.group.classification, added.group.key, added.entity); err != nil {
			return err
		}
	}
	return rows.flush(ctx)
}

// eachMember visits the stored memberships.
func (w *writer) eachMember(ctx context.Context, visit func(member)) error {
	return w.query(ctx, "members", func(row *sql.Rows) error {
		var stored member
		if err := row.Scan(&stored.group.classification, &stored.group.key, &stored.entity); err != nil {
			return err
		}
		visit(stored)
		return nil
	})
}
