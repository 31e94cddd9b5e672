package handlers

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
)

// settleMetrics reads what only the metrics can tell of the request that a path gave.
func settleMetrics(ctx context.Context, session *dao.Session, r *facets.Request, path string) error {
	isUnknown := func(key string) bool { return !session.Knows(key) }
	if joined := strings.Join(r.Metrics(), ","); slices.ContainsFunc(r.Metrics(), isUnknown) && session.Knows(joined) {
		return facets.Invalidf("", "Commas stand between metrics. Write those within the key %q as %%2C.", joined)
	}
	if namesSubject := strings.Contains(strings.Trim(strings.TrimPrefix(path, facets.Prefix), "/"), "/"); namesSubject {
		return nil
	}
	for _, key := range r.Metrics() {
		if isUnknown(key) {
			continue
		}
		if data, err := session.Dataset(ctx, key); err == nil && data.Formula() != nil {
			r.Subject = facets.Rollup
		}
	}
	return nil
}

// generations names the state of all that a request reads: its metrics, and those
// of their targets. One that is unknown fails later.
func (x *exchange) generations(r facets.Request) string {
	state := ""
	add := func(key string) *dao.Dataset {
		if key == "" {
			return nil
		}
		data, err := x.data.Dataset(x.ctx, key)
		if err != nil {
			return nil
		}
		state += data.Source() + " " + strconv.FormatUint(data.Generation(), 10) + " "
		return data
	}
	for _, key := range r.Metrics() {
		if data := add(key); data != nil {
			target := cmp.Or(r.Target, data.Metric.Target)
			add(target.MinMetric)
			add(target.MaxMetric)
		}
	}
	return state
}
