package sqlsource

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
)

// Metrics implements [dao.Source]. A stored setting that has no meaning is left
// out and logged once, so that it takes nothing else down.
func (s *Source) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	metrics, badSettings, err := s.readMetrics(ctx)
	for _, bad := range badSettings {
		s.warn(ctx, bad)
	}
	return metrics, err
}

func (s *Source) readMetrics(ctx context.Context) (metrics []kpi.Metric, badSettings []error, err error) {
	metrics = slices.Clone(s.fixedMetrics)
	index := map[string]int{}
	for i, metric := range metrics {
		index[metric.Key] = i
		metrics[i].Files = s.db.FileName()
	}
	want := shape{1, append([]string{"key"}, settings.Columns()...)}
	var mixed error
	for _, list := range s.metricLists {
		err := s.list(ctx, list.query.Bind(), want, func(row textRow) {
			metric := kpi.Metric{Key: row.at(0), Dates: list.dates, EntityColumn: list.entityColumn}
			if list.ofTable {
				metric.Files, metric.StandIn = s.db.FileName(), list.entityColumn == ""
			}
			if i, found := index[metric.Key]; found {
				if list.ofTable && metrics[i].Dates != list.dates {
					mixed = mixedTimesError(s.db.Name, metric.Key)
				}
				if list.ofTable {
					shareEntities(&metrics[i], list.entityColumn)
				}
				return
			}
			for _, bad := range setSettings(&metric, row) {
				badSettings = append(badSettings, fmt.Errorf("%s: query %s: metric %q: %w", s.db.Name, list.query.Name, metric.Key, bad))
			}
			index[metric.Key] = len(metrics)
			metrics = append(metrics, metric)
		})
		if err != nil || mixed != nil {
			return nil, nil, errors.Join(err, mixed)
		}
	}
	return metrics, badSettings, nil
}

func mixedTimesError(source, metric string) error {
	return fmt.Errorf("%s: metric %q has calendar dates in one table and times of day in another; "+
		"give both times the same format, or the metrics different keys", source, metric)
}

// setSettings takes them from the columns after the key, and returns an error for each that it leaves out.
func setSettings(metric *kpi.Metric, row textRow) (bad []error) {
	for i := 1; i < len(row.cells); i++ {
		column := row.columns[i].Name()
		if err := setSetting(metric, column, row.at(i)); err != nil {
			bad = append(bad, fmt.Errorf("column %s: %w", column, err))
		}
	}
	return bad
}

// setSetting leaves out a setting that has no meaning.
func setSetting(metric *kpi.Metric, column, text string) error {
	column, word := strings.ToLower(column), strings.TrimSpace(text)
	if word == "" {
		return nil
	}
	if column == settings.TargetMin || column == settings.TargetMax {
		return setBound(metric, column, word)
	}
	all := settings.Stored()
	i := slices.IndexFunc(all, func(setting settings.Setting) bool { return setting.Column == column })
	if i < 0 {
		return errors.New("no setting has this name; use AS to name it after a column of kpi_metrics")
	}
	switch setting := all[i]; {
	case setting.Free:
		return setting.Set(metric, text)
	case setting.HasBooleanColumn():
		on, err := strconv.ParseBool(word)
		if err != nil {
			return fmt.Errorf("%q is neither true nor false", text)
		}
		return setting.Set(metric, setting.Word(on))
	case setting.Set(metric, word) == nil:
		return nil
	default: // a word such as SUM, whose case means nothing
		return setting.Set(metric, strings.ToLower(word))
	}
}

// setBound takes the whole target away after an error, as half a target would mislead.
func setBound(metric *kpi.Metric, column, word string) error {
	bound := &metric.Target.Min
	if column == settings.TargetMax {
		bound = &metric.Target.Max
	}
	err := errors.Join(bound.UnmarshalText([]byte(word)), metric.Validate())
	if err != nil {
		metric.Target = kpi.Target{}
	}
	return err
}
