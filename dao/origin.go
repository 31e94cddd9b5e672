package dao

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"kpiserver/cache"
	"kpiserver/kpi"
)

// origin is a source with the metadata tier that is kept of it.
type origin struct {
	index    int
	name     string
	source   Source
	adjust   func(kpi.Metric) kpi.Metric
	snapshot *cache.Snapshot[*catalog]
}

func openOrigin(ctx context.Context, index int, named NamedSource, adjust func(kpi.Metric) kpi.Metric, log *slog.Logger) (*origin, error) {
	const longestReload = 2 * time.Minute // a source that hangs for ever is then asked anew
	o := &origin{index: index, name: named.Name, source: named.Source, adjust: adjust}
	failing := false // reloads never overlap
	var err error
	o.snapshot, err = cache.NewSnapshot(ctx, cmp.Or(named.Refresh, time.Minute), func(ctx context.Context, previous *catalog) (*catalog, error) {
		bounded, cancel := context.WithTimeout(ctx, longestReload)
		defer cancel()
		next, err := o.reload(bounded, previous)
		switch {
		case previous == nil || ctx.Err() != nil:
			return next, err
		case err != nil && !failing:
			log.Warn("the source cannot be read; serving what is cached", "source", o.name, "error", err)
		case err == nil && failing:
			log.Info("the source can be read again", "source", o.name)
		}
		failing = err != nil
		return next, err
	})
	return o, err
}

// reload starts a new generation unless the source says that nothing changed.
func (o *origin) reload(ctx context.Context, previous *catalog) (*catalog, error) {
	var version string
	if versioner, ok := o.source.(Versioner); ok {
		var err error
		if version, err = versioner.Version(ctx); err != nil {
			return nil, err
		}
	}
	if previous != nil && version != "" && version == previous.version {
		return previous, nil
	}
	metrics, err := o.source.Metrics(ctx)
	if err != nil {
		return nil, err
	}
	entities, err := o.source.Entities(ctx)
	if err != nil {
		return nil, err
	}
	groups, err := o.source.Groups(ctx)
	if err != nil {
		return nil, err
	}
	next := newCatalog(o.adjusted(metrics), entities, groups, previous)
	next.version = version
	return next, nil
}

func (o *origin) adjusted(metrics []kpi.Metric) []kpi.Metric {
	adjusted := make([]kpi.Metric, len(metrics))
	for i, metric := range metrics {
		if o.adjust != nil {
			metric = o.adjust(metric)
		}
		metric.Name, metric.Rollup = cmp.Or(metric.Name, metric.Key), cmp.Or(metric.Rollup, kpi.RuleMean)
		adjusted[i] = metric
	}
	return adjusted
}

// failure names the source in one of its errors.
func (o *origin) failure(err error) error { return fmt.Errorf("source %s: %w", o.name, err) }
