package sqlsource

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	}
	want := shape{1, []string{"key", "name", "unit", "description", "category", "rollup", "combine",
		"target_min", "target_max", "cadence", "time_kind", "empty_is_zero", "default_from"}}
	var mixed error
	for _, list := range s.metricLists {
		err := s.list(ctx, list.query.Bind(), want, func(row textRow) {
			metric := kpi.Metric{Key: row.at(0), Dates: list.dates}
			if i, found := index[metric.Key]; found {
				if list.ofTable && metrics[i].Dates != list.dates {
					mixed = mixedTimesError(s.db.Name, metric.Key)
				}
				return
			}
			for i := 1; i < len(row.cells); i++ {
				if err := setSetting(&metric, row.columns[i].Name(), row.at(i)); err != nil {
					badSettings = append(badSettings, fmt.Errorf("%s: query %s: metric %q: column %s: %w",
						s.db.Name, list.query.Name, metric.Key, row.columns[i].Name(), err))
				}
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

// setSetting leaves out a setting that has no meaning.
func setSetting(metric *kpi.Metric, column, text string) error {
	changed, word := *metric, strings.TrimSpace(text)
	if word == "" {
		return nil
	}
	var err error
	switch strings.ToLower(column) {
	case "name":
		changed.Name = text
	case "unit":
		changed.Unit = text
	case "description":
		changed.Description = text
	case "category":
		changed.Category = text
	case "rollup":
		changed.Rollup = kpi.Rule(strings.ToLower(word))
	case "combine":
		changed.Combine = kpi.Rule(strings.ToLower(word))
	case "target_min":
		err = changed.Target.Min.UnmarshalText([]byte(word))
	case "target_max":
		err = changed.Target.Max.UnmarshalText([]byte(word))
	case "cadence":
		if err = changed.Cadence.UnmarshalText([]byte(word)); changed.Cadence.Unit == kpi.All {
			err = errors.New("all is no cadence")
		}
	case "time_kind":
		if changed.Dates = word == "date"; !changed.Dates && word != "instant" {
			err = fmt.Errorf("%q is neither instant nor date", text)
		}
	case "empty_is_zero":
		if changed.EmptyIsZero, err = strconv.ParseBool(word); err != nil {
			err = fmt.Errorf("%q is neither true nor false", text)
		}
	case "default_from":
		changed.DefaultFrom = word
	default:
		err = errors.New("no setting has this name; use AS to name it after a column of kpi_metrics")
	}
	if err = errors.Join(err, changed.Validate()); err == nil {
		*metric = changed
	} else if strings.HasPrefix(strings.ToLower(column), "target_") { // half a target would mislead
		metric.Target = kpi.Target{}
	}
	return err
}
