package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
)

func (w *writer) storeMetrics(ctx context.Context, input *intake) error {
	storedDates := map[string]bool{} // for each stored metric
	err := w.query(ctx, "metric_kinds", func(row *sql.Rows) error {
		var key, kind string
		err := row.Scan(&key, &kind)
		storedDates[key] = kind == "date"
		return err
	})
	if err != nil {
		return err
	}
	rows := w.inserter("insert_metrics")
	for _, metric := range input.metrics {
		dates, stored := storedDates[metric.Key]
		if err := w.checkKind(ctx, metric, dates); err != nil {
			return err
		}
		if stored {
			err = w.completeMetric(ctx, metric)
		} else {
			err = rows.add(ctx, valuesOf(columnsOf(metric))...)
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
		return database.Passed(fmt.Errorf("metric %q is stored with %s, but this import has %s, so nothing was changed; "+
			"import it under another key, or first run kpiserver delete --metric", metric.Key, kinds[storedDates], kinds[metric.Dates]))
	}, database.Value("metric", metric.Key))
}

func (w *writer) completeMetric(ctx context.Context, metric kpi.Metric) error {
	columns := columnsOf(metric)
	err := w.exec(ctx, "complete_metric", columns...)
	if err != nil || metric.Target.IsZero() {
		return err
	}
	return w.exec(ctx, "complete_target", columns...)
}

// columnsOf gives the key, and then a value for each of [settings.Columns].
func columnsOf(metric kpi.Metric) []database.Argument {
	columns := []database.Argument{database.Value("metric", metric.Key)}
	bound := func(b kpi.Bound) sql.NullFloat64 { return sql.NullFloat64{Float64: b.Value, Valid: b.Valid} }
	for _, setting := range settings.Stored() {
		switch {
		case setting.Name == settings.Target:
			columns = append(columns,
				database.Value(settings.TargetMin, bound(metric.Target.Min)),
				database.Value(settings.TargetMax, bound(metric.Target.Max)))
		case setting.HasBooleanColumn():
			columns = append(columns, database.Value(setting.Column, sql.NullBool{Bool: true, Valid: setting.IsSet(&metric)}))
		default:
			columns = append(columns, database.Value(setting.Column, orNull(setting.Text(&metric))))
		}
	}
	return columns
}

func valuesOf(columns []database.Argument) []any {
	values := make([]any, len(columns))
	for i, column := range columns {
		values[i] = column.Values[0]
	}
	return values
}

// withSettings writes out the two lists of settings that a query may name.
func withSettings(query string) string {
	var completions []string
	for _, setting := range settings.Stored() {
		switch {
		case setting.Name == settings.Target: // complete_target has it
		case setting.Fixed:
			completions = append(completions, fmt.Sprintf("%s = :%[1]s", setting.Column))
		case setting.HasBooleanColumn():
			completions = append(completions, fmt.Sprintf("%s = COALESCE(%[1]s, :%[1]s)", setting.Column))
		default:
			completions = append(completions, fmt.Sprintf("%s = COALESCE(NULLIF(%[1]s, ''), :%[1]s)", setting.Column))
		}
	}
	return strings.NewReplacer("{settings}", strings.Join(settings.Columns(), ", "), "{completions}", strings.Join(completions, ", ")).Replace(query)
}
