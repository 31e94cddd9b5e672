package dao

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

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
	log      *slog.Logger

	recent, historyRefresh time.Duration
	tableCache             *tableCache         // nil if nothing is kept
	tableLoads             *semaphore.Weighted // bounds the memory of those under way
	renewing               atomic.Bool         // history is being read again

	// Reloads never overlap, and only they use these.
	lister      lister
	expires     time.Time // of the latest generation
	failing     bool
	versionLate bool
	// settlings are the times from which history from before some change is no longer
	// served. Each begins a generation, as what was worked out from that history must go too.
	settlings []time.Time
}

func openOrigin(ctx context.Context, index int, options Options, tables *tableCache) (*origin, error) {
	named, log := options.Sources[index], cmp.Or(options.Log, slog.Default())
	o := &origin{index: index, name: named.Name, source: named.Source, adjust: options.Adjust, log: log}
	o.recent, o.historyRefresh = named.Recent, cmp.Or(named.HistoryRefresh, time.Hour)
	o.tableCache, o.tableLoads = tables, semaphore.NewWeighted(tableLoadsPerSource)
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
	version, err := o.askVersion(ctx)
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
	if o.tableCache != nil {
		o.tableCache.reserve(o, next.tableBytes)
	}
	due := o.expires
	o.expires = started.Add(o.refresh)
	if previous == nil {
		return next, nil
	}
	changed := version == "" || version != previous.version || next.lists != previous.lists
	if changed && o.recent > 0 { // at some time between the reload before and this one
		o.settlings = append(o.settlings, due.Add(o.historyRefresh-o.refresh), started.Add(o.historyRefresh))
	}
	settled := slices.ContainsFunc(o.settlings, o.expires.After)
	o.settlings = slices.DeleteFunc(o.settlings, o.expires.After)
	if !changed && !settled {
		next = previous
	}
	if o.tableCache != nil {
		o.keepWarm(ctx, &generation{origin: o, catalog: next, expires: o.expires}, started, due)
	}
	return next, nil
}

// askVersion gives none if the source takes so long that replies would grow too old.
func (o *origin) askVersion(ctx context.Context) (string, error) {
	const leastPatience = 2 * time.Second
	versioner, ok := As[Versioner](o.source)
	if !ok {
		return "", nil
	}
	patience := min(max(o.refresh/2, leastPatience), longListing)
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	version, err := retrying(limited, versioner.Version)
	late := err != nil && limited.Err() != nil && ctx.Err() == nil
	if late && !o.versionLate {
		o.log.Warn("the source does not give its version in time, so it is read again at each refresh", "source", o.name, "patience", patience.String())
	}
	o.versionLate = late
	if late {
		return "", nil
	}
	return version, err
}

func (o *origin) close() {
	o.snapshot.Close()
	o.lister.close()
}
