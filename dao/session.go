package dao

import (
	"context"
	"fmt"
	"slices"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// Session is one request's view of the data: it stays with one generation of
// each source, and remembers how fresh the things were that it handed out.
// It is not safe for concurrent use. What it returns is shared: do not change it.
type Session struct {
	// Admit, if not nil, is asked for memory before measurements are read that
	// the cache lacks. Its error ends the reading.
	Admit func(ctx context.Context, bytes int64) error

	dao     *DAO
	views   []*view // by source; nil until used
	expires time.Time
	stale   bool
	kept    int64 // the bytes of blocks that this session added to the cache
}

// view is the generation of one source that a session uses.
type view struct {
	*origin
	*catalog
	failing bool // the latest reload failed, so cached values of any age will do
}

// Begin starts a session, which needs no closing.
func (d *DAO) Begin() *Session {
	return &Session{dao: d, views: make([]*view, len(d.origins))}
}

// Stale reports whether anything handed out so far is older than its source's
// refresh allows, because the source does not answer.
func (s *Session) Stale() bool { return s.stale }

// Expires is when the oldest thing handed out so far stops being fresh. It is
// zero if nothing was.
func (s *Session) Expires() time.Time { return s.expires }

func (s *Session) view(ctx context.Context, o *origin) *view {
	if s.views[o.index] == nil {
		held, current := o.snapshot.Get(ctx)
		s.views[o.index] = &view{origin: o, catalog: held.Value, failing: !current && held.Err != nil}
		s.stale = s.stale || !current
		trace.From(ctx).Looked(trace.Metadata, current)
		if s.expires.IsZero() || held.Expires.Before(s.expires) {
			s.expires = held.Expires
		}
	}
	return s.views[o.index]
}

// Metrics returns the metrics of all sources, in the order of their names.
func (s *Session) Metrics(ctx context.Context) []kpi.Metric {
	if len(s.dao.origins) == 1 {
		return s.view(ctx, s.dao.origins[0]).metrics
	}
	var metrics []kpi.Metric
	for _, o := range s.dao.origins {
		metrics = append(metrics, s.view(ctx, o).metrics...)
	}
	sortByName(metrics, func(m kpi.Metric) (string, string) { return m.Name, m.Key })
	return slices.CompactFunc(metrics, func(a, b kpi.Metric) bool { return a.Key == b.Key })
}

// Dataset opens a metric. An unknown key is a *facets.Problem that suggests a known one.
func (s *Session) Dataset(ctx context.Context, metric string) (*Dataset, error) {
	var claims []*origin
	for _, o := range s.dao.origins { // a source that lacks the metric must not hold this up
		if _, found := o.snapshot.Peek().Value.metricIndex[metric]; found {
			claims = append(claims, o)
		}
	}
	if len(claims) > 1 {
		return nil, fmt.Errorf("%w: %s", ErrClash, describeClash(metric, claims[0], claims[1]))
	}
	for _, o := range append(claims, s.dao.origins...) {
		v := s.view(ctx, o)
		if i, found := v.metricIndex[metric]; found {
			return &Dataset{Metric: v.metrics[i], session: s, view: v}, nil
		}
	}
	return nil, unknownMetric(metric, s.Metrics(ctx))
}

func unknownMetric(key string, metrics []kpi.Metric) error {
	if len(metrics) == 0 {
		return facets.NotFoundf("", "There is no metric %q: the data has no metrics yet.", key)
	}
	keys := make([]string, len(metrics))
	for i, metric := range metrics {
		keys[i] = metric.Key
	}
	problem := facets.NotFoundf("", "There is no metric %q.%s The metrics are %s.", key, suggest.Hint(key, keys), suggest.List(keys))
	if nearest, found := suggest.Nearest(key, slices.Values(keys)); found {
		problem.Instead = []string{facets.Request{Metric: nearest, Facets: facets.Plain(facets.HTML)}.URL()}
	}
	return problem
}
