package datafile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// rollup is what one --rollup says.
type rollup struct {
	metric string // in any letter case
	rule   kpi.Rule
}

func parseRollups(given []string) ([]rollup, error) {
	var rollups []rollup
	for _, text := range given {
		at := strings.LastIndexByte(text, '=')
		if at <= 0 || cell.Trim(text[at+1:]) == "" {
			return nil, fmt.Errorf("--rollup is %q; write METRIC=RULE, such as sales=sum", text)
		}
		rule := kpi.Rule(strings.ToLower(cell.Trim(text[at+1:])))
		if err := (kpi.Metric{Rollup: rule}).Validate(); err != nil {
			return nil, fmt.Errorf("--rollup %s: %w", text, err)
		}
		rollups = append(rollups, rollup{metric: cell.Key(text[:at]), rule: rule})
	}
	return rollups, nil
}

// withRule gives the metric the last rule that names it, by its exact key if any does.
func (c *catalog) withRule(metric kpi.Metric) kpi.Metric {
	for _, r := range slices.Backward(c.rollups) {
		if r.metric == metric.Key {
			metric.Rollup = r.rule
			return metric
		}
	}
	for _, r := range c.rollups {
		if strings.EqualFold(r.metric, metric.Key) {
			metric.Rollup = r.rule
		}
	}
	return metric
}

// checkRollups waits for the end of the last file, as any row of a long file may name a new metric.
func (c *catalog) checkRollups() error {
	keys := slices.Sorted(maps.Keys(c.metrics))
	for _, r := range c.rollups {
		if slices.ContainsFunc(keys, func(key string) bool { return strings.EqualFold(key, r.metric) }) {
			continue
		}
		return fmt.Errorf("--rollup: there is no metric %q; the metrics are %s", r.metric, quoteAll(keys))
	}
	return nil
}
