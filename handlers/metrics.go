package handlers

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
)

// settleMetrics reads what only the metrics can tell of the request that a path gave.
func (x *exchange) settleMetrics(path string) error {
	r := &x.request
	isUnknown := func(key string) bool { return !x.data.Knows(key) }
	if joined := strings.Join(r.Metrics(), ","); slices.ContainsFunc(r.Metrics(), isUnknown) && x.data.Knows(joined) {
		return facets.Invalidf("", "Commas stand between metrics. Write those within the key %q as %%2C.", joined)
	}
	if namesSubject := strings.Contains(strings.Trim(strings.TrimPrefix(path, facets.Prefix), "/"), "/"); namesSubject {
		return nil
	}
	for _, key := range r.Metrics() {
		if isUnknown(key) {
			continue
		}
		if data, err := x.data.Dataset(x.ctx, key); err == nil && data.Formula() != nil {
			r.Subject = facets.Rollup
		}
	}
	return nil
}

// generations names the state of all that the request reads: its metrics, of which
// the first is open, and those of their targets. One that is unknown fails later.
func (x *exchange) generations(first *dao.Dataset) string {
	state := first.Source()
	add := func(key string) *dao.Dataset {
		if key == "" {
			return nil
		}
		data, err := x.data.Dataset(x.ctx, key)
		if err != nil {
			return nil
		}
		state += " " + strconv.FormatUint(data.Generation(), 10)
		return data
	}
	for _, key := range x.request.Metrics() {
		if data := add(key); data != nil {
			target := cmp.Or(x.request.Target, data.Metric.Target)
			add(target.MinMetric)
			add(target.MaxMetric)
		}
	}
	return state
}
