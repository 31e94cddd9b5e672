package dao

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"kpiserver/cache"
	"kpiserver/internal/ops/trace"
	"kpiserver/kpi"
)

const (
	// briefListing is how long any reload may wait for the lists, however short refresh is.
	briefListing = 250 * time.Millisecond
	// longListing is how long a reload's call may take, so that a source that hangs for
	// ever is asked anew. A listing also gets twice what the one before it took.
	longListing = 2 * time.Minute
)

// lister reads a source's metrics, entities and groups. Where that takes too
// long for a reload, it goes on in the background, and the source then rests for
// as long as it worked. Only one goroutine at a time may use it.
type lister struct {
	origin *origin
	log    *slog.Logger
	// slow is the length from which a listing cannot keep up with refresh.
	slow time.Duration

	latest  listing         // the last one that ended; its lists are the last good ones
	running *runningListing // nil if there is none
}

// listing is one reading of the lists.
type listing struct {
	lists   *lists
	version string // of the source when it began
	err     error
	took    time.Duration
	ended   time.Time
	slowest trace.Call
}

type runningListing struct {
	cancel context.CancelFunc
	done   chan listing
}

// first reads the lists at start-up, however long that takes.
func (l *lister) first(ctx context.Context, version string) (*lists, error) {
	l.note(l.list(ctx, version, nil))
	return l.latest.lists, l.latest.err
}

// newest returns the newest lists that are to be had by the deadline. It gives
// the latest listing's error until another one works.
func (l *lister) newest(ctx context.Context, version string, deadline time.Time) (*lists, error) {
	if l.running != nil && len(l.running.done) > 0 {
		l.finish(<-l.running.done)
	}
	if l.running == nil && l.isDue(version) {
		l.start(ctx, version)
		if !l.isSlow(l.latest) {
			l.await(ctx, max(time.Until(deadline), briefListing))
		}
	}
	return l.latest.lists, l.latest.err
}

func (l *lister) isDue(version string) bool {
	unchanged := l.latest.err == nil && version != "" && version == l.latest.version
	resting := l.isSlow(l.latest) && time.Since(l.latest.ended) < l.latest.took
	return !unchanged && !resting
}

// isSlow does not count the time that it took to find a source gone.
func (l *lister) isSlow(ended listing) bool {
	return ended.took > l.slow && !errors.Is(ended.err, ErrUnavailable)
}

func (l *lister) start(ctx context.Context, version string) {
	ctx, cancel := context.WithTimeout(ctx, max(longListing, 2*l.latest.took))
	running := &runningListing{cancel: cancel, done: make(chan listing, 1)}
	previous := l.latest.lists
	go func() { running.done <- l.list(ctx, version, previous) }()
	l.running = running
}

// await takes up the running listing if it ends within patience.
func (l *lister) await(ctx context.Context, patience time.Duration) {
	select {
	case ended := <-l.running.done:
		l.finish(ended)
	case <-time.After(patience):
	case <-ctx.Done():
	}
}

func (l *lister) finish(ended listing) {
	l.running.cancel()
	l.running = nil
	l.note(ended)
}

// note makes a listing the latest, and logs when the source turns slow or quick.
func (l *lister) note(ended listing) {
	wasSlow := l.isSlow(l.latest)
	if ended.err != nil {
		ended.lists = l.latest.lists
	}
	l.latest = ended
	switch {
	case ended.err != nil: // the reload logs it, with the query's name
	case l.isSlow(ended) && !wasSlow:
		l.log.Warn("listing the source's metrics, entities and groups takes too long for its refresh; measurements stay fresh, "+
			"but new names show later. Make the query faster, or refresh longer",
			"source", l.origin.name, "query", ended.slowest.Query,
			"time_ms", trace.Milliseconds(ended.slowest.Took), "refresh", l.origin.refresh.String())
	case !l.isSlow(ended) && wasSlow:
		l.log.Info("listing the source keeps up with its refresh again", "source", l.origin.name)
	}
}

// close stops a running listing, and waits for it.
func (l *lister) close() {
	if l.running != nil {
		l.running.cancel()
		<-l.running.done
		l.running = nil
	}
}

// list changes nothing in l, so it may run on a goroutine of its own.
func (l *lister) list(ctx context.Context, version string, previous *lists) listing {
	queries := &trace.Trace{Detailed: true}
	ctx = trace.With(ctx, queries)
	source, started := l.origin.source, time.Now()

	var methods []trace.Call
	read := func(ctx context.Context) (*lists, error) {
		metrics, err := timed(ctx, &methods, "metrics", source.Metrics)
		if err != nil {
			return nil, err
		}
		entities, err := timed(ctx, &methods, "entities", source.Entities)
		if err != nil {
			return nil, err
		}
		groups, err := timed(ctx, &methods, "groups", source.Groups)
		if err != nil {
			return nil, err
		}
		var tables []Table
		if tableSource, ok := As[TableSource](source); ok {
			tables, err = timed(ctx, &methods, "tables", tableSource.Tables)
			if err != nil {
				return nil, err
			}
		}
		adjusted, ruleless := l.adjusted(metrics)
		all := newLists(adjusted, entities, groups, previous)
		all.ruleless, all.tables = ruleless, tablesByMetric(l.origin, tables)
		all.tableBytes = bytesInMemory(tables)
		return all, nil
	}
	result := listing{version: version}
	result.lists, result.err = cache.Ahead(ctx, read)() // which turns a panic into an error
	result.ended = time.Now()
	result.took = result.ended.Sub(started)
	if result.err != nil {
		return result
	}
	_, calls := queries.Calls()
	if len(calls) == 0 { // the source reports no queries
		calls = methods
	}
	result.slowest = slices.MaxFunc(calls, func(a, b trace.Call) int { return cmp.Compare(a.Took, b.Took) })
	return result
}

// timed makes a call, and adds it to calls.
func timed[T any](ctx context.Context, calls *[]trace.Call, name string, call func(context.Context) (T, error)) (T, error) {
	started := time.Now()
	result, err := retrying(ctx, call)
	*calls = append(*calls, trace.Call{Query: name, Took: time.Since(started)})
	return result, err
}

// adjusted applies the settings and the defaults, and notes which metrics had no rule.
func (l *lister) adjusted(metrics []kpi.Metric) (adjusted []kpi.Metric, ruleless map[string]bool) {
	adjusted, ruleless = make([]kpi.Metric, len(metrics)), map[string]bool{}
	for i, metric := range metrics {
		if l.origin.adjust != nil {
			metric = l.origin.adjust(metric)
		}
		ruleless[metric.Key] = metric.Rollup == ""
		metric.Rollup = cmp.Or(metric.Rollup, kpi.RuleMean)
		adjusted[i] = metric.WithName()
	}
	return adjusted, ruleless
}
