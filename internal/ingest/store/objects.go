package store

import (
	"context"
	"database/sql"
	"fmt"
	"maps"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// The values of kpi_metrics.time_kind.
const (
	instantKind = "instant"
	dateKind    = "date"
)

func (w *writer) storeMetrics(ctx context.Context, input *intake) error {
	kinds := map[string]string{}
	err := w.query(ctx, "metric_kinds", func(row *sql.Rows) error {
		var key, kind string
		err := row.Scan(&key, &kind)
		kinds[key] = kind
		return err
	})
	if err != nil {
		return err
	}
	rows := w.inserter("insert_metrics")
	for _, metric := range input.metrics {
		kind, stored := kinds[metric.Key]
		if err := w.checkKind(ctx, metric, kind == dateKind); err != nil {
			return err
		}
		settings := settingsOf(metric)
		if stored {
			err = w.completeMetric(ctx, metric, settings)
		} else {
			row := make([]any, len(settings))
			for i, setting := range settings {
				row[i] = setting.Values[0]
			}
			err = rows.add(ctx, row...)
		}
		if err != nil {
			return err
		}
	}
	return rows.flush(ctx)
}

// checkKind refuses to mix dates and instants. A metric without measurements
// can still become either.
func (w *writer) checkKind(ctx context.Context, metric kpi.Metric, storedDates bool) error {
	if metric.Dates == storedDates {
		return nil
	}
	return w.query(ctx, "metric_has_rows", func(*sql.Rows) error {
		kinds := map[bool]string{true: "calendar dates", false: "times of day"}
		return database.Passed(fmt.Errorf(
			"metric %q is stored with %s, but this import has %s, so nothing was changed; import it under another key, or first run kpiserver delete --metric",
			metric.Key, kinds[storedDates], kinds[metric.Dates]))
	}, database.Value("metric", metric.Key))
}

func (w *writer) completeMetric(ctx context.Context, metric kpi.Metric, settings []database.Argument) error {
	err := w.exec(ctx, "complete_metric", settings...)
	if err == nil && !metric.Target.IsZero() {
		err = w.exec(ctx, "complete_target", settings...)
	}
	return err
}

// settingsOf has the order of the columns in insert_metrics.
func settingsOf(metric kpi.Metric) []database.Argument {
	kind := instantKind
	if metric.Dates {
		kind = dateKind
	}
	return []database.Argument{
		database.Value("metric", metric.Key),
		database.Value("time_kind", kind),
		database.Value("name", orNull(metric.Name)),
		database.Value("unit", orNull(metric.Unit)),
		database.Value("description", orNull(metric.Description)),
		database.Value("category", orNull(metric.Category)),
		database.Value("rollup", orNull(string(metric.Rollup))),
		database.Value("combine", orNull(string(metric.Combine))),
		database.Value("target_min", sql.NullFloat64{Float64: metric.Target.Min.Value, Valid: metric.Target.Min.Valid}),
		database.Value("target_max", sql.NullFloat64{Float64: metric.Target.Max.Value, Valid: metric.Target.Max.Valid}),
		database.Value("cadence", orNull(metric.Cadence.String())),
		database.Value("empty_is_zero", sql.NullBool{Bool: true, Valid: metric.EmptyIsZero}),
		database.Value("default_from", orNull(metric.DefaultFrom)),
	}
}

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
	err := w.query(ctx, "members", func(row *sql.Rows) error {
		var stored member
		err := row.Scan(&stored.group.classification, &stored.group.key, &stored.entity)
		delete(missing, stored)
		return err
	})
	if err != nil {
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
