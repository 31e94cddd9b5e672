package dao

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"kpiserver/cache"
	"kpiserver/kpi"
)

// Options configure a DAO.
type Options struct {
	Sources []NamedSource
	// CacheBytes bounds the relationships and measurements kept. 0 keeps none.
	CacheBytes int64
	// Adjust overrides a metric's settings; nil keeps those of its source.
	Adjust func(kpi.Metric) kpi.Metric
	// Formulas are metrics that are worked out from those of the sources; see [kpi.Metric.Formula].
	Formulas []kpi.Metric
	// Log is told of failed and slow reloads; nil means slog's default.
	Log *slog.Logger
}

// NamedSource is a source with its settings.
type NamedSource struct {
	Name    string // for messages, logs and reports; it must hold no password
	Source  Source
	Refresh time.Duration // the greatest age of what is served from it; 0 means a minute
	// Recent, unless it is 0, narrows Refresh to the measurements this near the
	// newest, or near the present if that is earlier. The others are history.
	Recent time.Duration
	// HistoryRefresh is the greatest age of history; 0 means an hour.
	HistoryRefresh time.Duration
}

// DAO reads from its sources through the caches. It is safe for concurrent use.
type DAO struct {
	origins  []*origin
	formulas []formulaMetric

	relations   cache.Store[relation]
	blocks      cache.Store[storedBlock]
	loads       cache.Flights[sized] // of both
	keepPerRead int64                // the bytes of blocks that one request may add to the cache
	tables      *tableCache          // shares the measurement tier with blocks; nil if nothing is kept
	background  *background
}

// New loads the catalogue of every source, and keeps it fresh until Close.
// Two sources that claim one metric are an error.
func New(ctx context.Context, options Options) (*DAO, error) {
	d := &DAO{relations: cache.Nothing[relation]{}, blocks: cache.Nothing[storedBlock]{}, background: newBackground()}
	if options.CacheBytes > 0 {
		if err := d.makeCaches(options.CacheBytes); err != nil {
			return nil, err
		}
	}
	for i, source := range options.Sources {
		opened, err := openOrigin(ctx, i, options, d.tables)
		if err != nil {
			d.Close()
			return nil, fmt.Errorf("source %s: %w", source.Name, err)
		}
		d.origins = append(d.origins, opened)
	}
	if err := cmp.Or(d.checkClaims(), d.addFormulas(ctx, options.Formulas)); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func measurementShare(budget int64) int64 { return budget - budget/7 }

func tableShare(budget int64) int64 { return measurementShare(budget) * 7 / 8 }

// WholeTableBytes is how much of [Options.CacheBytes] the tables that are kept whole may take together.
func WholeTableBytes(cacheBytes int64) int64 { return wholeShare(tableShare(cacheBytes)) }

func (d *DAO) makeCaches(budget int64) error {
	measurements := measurementShare(budget)
	relations, relationsErr := cache.NewRecent[relation](budget - measurements)
	blocks, blocksErr := cache.NewFrequent[storedBlock](measurements)
	if err := errors.Join(relationsErr, blocksErr); err != nil {
		return err
	}
	d.relations, d.blocks, d.keepPerRead = relations, blocks, budget*2/5
	d.tables = newTableCache(d.background, tableShare(budget), func(used int64) { blocks.Resize(measurements - used) })
	return nil
}

func (d *DAO) checkClaims() error {
	claimed := map[string]*origin{}
	for _, o := range d.origins {
		for _, metric := range o.snapshot.Peek().Value.metrics {
			if first := claimed[metric.Key]; first != nil {
				return errors.New(describeClash(metric.Key, first, o))
			}
			claimed[metric.Key] = o
		}
	}
	return nil
}

func describeClash(metric string, first, second *origin) string {
	return fmt.Sprintf("the sources %s and %s both have the metric %q; rename it in one of them, or leave it out of one's mapping",
		first.name, second.name, metric)
}

// Status is the state of one source at its latest reload.
type Status struct {
	Name  string
	Stale bool  // what is served from it is older than its refresh allows
	Err   error // why the reload failed, if it did
}

// Status reports on each source without asking it.
func (d *DAO) Status() []Status {
	statuses := make([]Status, len(d.origins))
	for i, o := range d.origins {
		held := o.snapshot.Peek()
		statuses[i] = Status{Name: o.name, Stale: held.Overdue(), Err: held.Err}
	}
	return statuses
}

// CacheBytes returns the sizes of what the two bounded tiers hold.
func (d *DAO) CacheBytes() (relationships, measurements int64) {
	measurements = d.blocks.Bytes()
	if d.tables != nil {
		measurements += d.tables.bytes()
	}
	return d.relations.Bytes(), measurements
}

// Close stops the reloads and frees the caches, once no session is in use.
// It leaves the sources open.
func (d *DAO) Close() {
	d.background.close()
	for _, o := range d.origins {
		o.close()
	}
	d.relations.Close()
	d.blocks.Close()
}
