package app

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// checkMetricSettings holds the settings against the metrics that there are. Those
// for an unknown metric only get a warning, as it may appear later.
func (a *App) checkMetricSettings(ctx context.Context) error {
	metrics := a.DAO.Begin().Metrics(ctx)
	var keys []string
	for _, metric := range metrics {
		keys = append(keys, metric.Key)
	}
	for _, key := range slices.Sorted(maps.Keys(a.options.Config.Metrics)) {
		if !slices.Contains(keys, key) {
			a.options.Log.Warn("the configuration has settings for a metric that no source has."+suggest.Hint(key, keys), "metric", key)
		}
	}
	for _, metric := range metrics {
		if err := checkTarget(metric, keys); err != nil {
			return fmt.Errorf("metrics: %s: %w", metric.Key, err)
		}
	}
	return nil
}

func checkTarget(metric kpi.Metric, keys []string) error {
	for _, bound := range []string{metric.Target.MinMetric, metric.Target.MaxMetric} {
		switch {
		case bound == "":
		case bound == metric.Key:
			return fmt.Errorf("the target names %q itself; give a number or another metric, such as a budget", bound)
		case !slices.Contains(keys, bound):
			return fmt.Errorf("the target's bound %q is neither a number nor a metric.%s The metrics are %s",
				bound, suggest.Hint(bound, keys), suggest.List(keys))
		}
	}
	return nil
}

// Formulas returns the metrics that are worked out from others, with those of the demo or a capture.
func (a *App) Formulas() []kpi.Metric { return a.options.Config.Formulas() }
