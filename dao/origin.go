package dao

import (
	"cmp"
	"context"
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
	refresh  time.Duration
	adjust   func(kpi.Metric) kpi.Metric
	snapshot *cache.Snapshot[*catalog]

	// Reloads never overlap, and only they use these.
	lister  lister
	expires time.Time // of the latest generation
	failing bool
}

func openOrigin(ctx context.Context, index int, options Options) (*origin, error) {
	named, log := options.Sources[index], cmp.Or(options.Log, slog.Default())
	o := &origin{index: index, name: named.Name, source: named.Source, adjust: options.Adjust}
	o.refresh = cmp.Or(named.Refresh, time.Minute)
	o.lister = lister{origin: o, log: log, slow: max(o.refresh/2, briefListing)}
	var err error
	o.snapshot, err = cache.NewSnapshot(ctx, o.refresh, func(ctx context.Context, previous *catalog) (*catalog, error) {
		next, err := o.reload(ctx, previous)
		switch {
		case previous == nil || ctx.Err() != nil:
			return next, err
		case err != nil && !o.failing:
			log.Warn("the source cannot be read; serving what is cached", "source", o.name, "error", err)
		case err == nil && o.failing:
			log.Info("the source can be read again", "source", o.name)
		}
		o.failing = err != nil
		return next, err
	})
	return o, err
}

// reload starts a new generation unless the source says that nothing changed.
// It does so on time even if the lists are late, so measurements never freeze.
func (o *origin) reload(ctx context.Context, previous *catalog) (*catalog, error) {
	started := time.Now()
	version, err := o.version(ctx)
	if err != nil {
		return nil, err
	}
	next := &catalog{version: version}
	if previous == nil {
		next.lists, err = o.lister.first(ctx, version)
	} else {
		next.number = previous.number + 1
		next.lists, err = o.lister.newest(ctx, version, o.expires)
	}
	if err != nil {
		return nil, err
	}
	o.expires = started.Add(o.refresh)
	if previous != nil && version != "" && version == previous.version && next.lists == previous.lists {
		return previous, nil
	}
	return next, nil
}

func (o *origin) version(ctx context.Context) (string, error) {
	versioner, ok := As[Versioner](o.source)
	if !ok {
		return "", nil
	}
	ctx, cancel := context.WithTimeout(ctx, longListing)
	defer cancel()
	return retrying(ctx, versioner.Version)
}

func (o *origin) close() {
	o.snapshot.Close()
	o.lister.close()
}
