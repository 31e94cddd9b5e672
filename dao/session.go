package dao

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/text/names"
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
	// Impatient, unless it is zero, is when to stop waiting for a table that is
	// being read, and to give an [*Unfinished] instead. A DAO with no cache ignores it.
	Impatient time.Time

	dao         *DAO
	generations []*generation // by source; nil until used
	expires     time.Time
	stale       bool
	kept        int64 // the bytes of blocks that this session added to the cache
	tables      *tableCache
}

// Begin starts a session, which needs no closing.
func (d *DAO) Begin() *Session {
	s := &Session{dao: d, generations: make([]*generation, len(d.origins)), tables: d.tables}
	if !s.keepsTables() { // a request goes over its rows several times, and must not read them each time
		s.tables = newTableCache(d.background, uncachedTableBytes, func(int64) {})
	}
	return s
}

// keepsTables reports whether what is read outlasts the session, so that asking again gets further.
func (s *Session) keepsTables() bool { return s.dao.tables != nil }

// Stale reports whether anything handed out so far is older than its source's
// refresh allows, because the source does not answer.
func (s *Session) Stale() bool { return s.stale }

// Expires is when the oldest thing handed out so far stops being fresh. It is
// zero if nothing was.
func (s *Session) Expires() time.Time { return s.expires }

// generationOf returns the one that the session uses of a source, which is the newest at its first call.
func (s *Session) generationOf(ctx context.Context, o *origin) *generation {
	if chosen := s.generations[o.index]; chosen != nil {
		return chosen
	}
	held, current := o.snapshot.Get(ctx)
	trace.From(ctx).Looked(trace.Metadata, current)
	if !current {
		s.stale = true
	}
	if s.expires.IsZero() || held.Expires.Before(s.expires) {
		s.expires = held.Expires
	}
	s.generations[o.index] = &generation{origin: o, catalog: held.Value, expires: held.Expires, failing: !current && held.Err != nil}
	return s.generations[o.index]
}

// Metrics returns the metrics of all sources and the formulas, in the order of their names.
func (s *Session) Metrics(ctx context.Context) []kpi.Metric {
	if len(s.dao.formulas) == 0 {
		return s.storedMetrics(ctx)
	}
	metrics := slices.Concat(s.storedMetrics(ctx), s.formulaMetrics(ctx))
	names.Sort(metrics, metricName)
	return metrics
}

func (s *Session) storedMetrics(ctx context.Context) []kpi.Metric {
	if len(s.dao.origins) == 1 {
		return s.generationOf(ctx, s.dao.origins[0]).metrics
	}
	var metrics []kpi.Metric
	for _, o := range s.dao.origins {
		metrics = append(metrics, s.generationOf(ctx, o).metrics...)
	}
	names.Sort(metrics, metricName)
	return slices.CompactFunc(metrics, func(a, b kpi.Metric) bool { return a.Key == b.Key })
}

// Dataset opens a metric. An unknown key is a *facets.Problem that suggests a known one.
func (s *Session) Dataset(ctx context.Context, metric string) (*Dataset, error) {
	if i := slices.IndexFunc(s.dao.formulas, func(f formulaMetric) bool { return f.Key == metric }); i >= 0 {
		data, err := s.formulaDataset(ctx, s.dao.formulas[i])
		if err != nil && !errors.Is(err, ErrClash) {
			return nil, facets.NotFoundf("", "The data has changed, and no longer suits %v.", err)
		}
		return data, err
	}
	data, err := s.stored(ctx, metric)
	if data == nil && err == nil {
		return nil, unknownMetric(metric, s.Metrics(ctx))
	}
	return data, err
}

// Knows reports whether a metric was there when the sources were last read. It waits for none of them.
func (s *Session) Knows(metric string) bool {
	inSource := func(o *origin) bool {
		_, found := o.snapshot.Peek().Value.metricIndex[metric]
		return found
	}
	return slices.ContainsFunc(s.dao.origins, inSource) || slices.ContainsFunc(s.dao.formulas, func(f formulaMetric) bool { return f.Key == metric })
}

// stored opens a metric of a source. It gives nil if none has the key.
func (s *Session) stored(ctx context.Context, metric string) (*Dataset, error) {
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
		generation := s.generationOf(ctx, o)
		if i, found := generation.metricIndex[metric]; found {
			return &Dataset{Metric: generation.metrics[i], session: s, generation: generation, table: generation.tables[metric]}, nil
		}
	}
	return nil, nil
}

func unknownMetric(key string, metrics []kpi.Metric) error {
	if len(metrics) == 0 {
		return facets.NotFoundf("", "There is no metric %q: the data has no metrics yet.", key)
	}
	keys := make([]string, len(metrics))
	for i, metric := range metrics {
		keys[i] = metric.Key
	}
	return facets.NotFoundf("", "There is no metric %q.%s The metrics are %s.", key, suggest.Hint(key, keys), suggest.List(keys))
}
