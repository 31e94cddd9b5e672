package dao

import (
	"context"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// Dataset is one metric with the entities and groups of its source, as a
// session sees them.
type Dataset struct {
	Metric     kpi.Metric // with its name and rollup filled in
	session    *Session
	generation *generation
	roster     *Roster // once it has been asked for

	table tableMetric   // zero unless the metric is in a table of rows
	whole *columns.Rows // once they have been asked for; without dictionaries if they do not fit the cache

	formula *openFormula // nil for a stored metric
}

// Series is the measurements that one entity has of a metric.
type Series struct {
	kpi.Entity
	Extent kpi.Range // from the first measurement to just after the last; empty if there is none
}

func newSeries(name string, extent Extent) Series {
	return Series{Entity: kpi.Entity{Key: extent.Entity, Name: name}, Extent: kpi.Range{From: extent.First, To: extent.Last + 1}}
}

// Roster is some of the series of a metric.
type Roster struct {
	Series []Series  // in the order of their names
	Extent kpi.Range // of them all
}

const bytesPerSeries = 96 // with a short key

func (r Roster) bytes() int64 { return int64(len(r.Series)) * bytesPerSeries }

// detached returns d with a session of its own, for use on another goroutine.
func (d *Dataset) detached() *Dataset {
	own := &Session{dao: d.session.dao, tables: d.session.tables}
	return &Dataset{Metric: d.Metric, generation: d.generation, session: own, table: d.table, whole: d.whole, formula: d.formula}
}

// HasRule reports whether the metric's rollup was set, and is not just the default.
func (d *Dataset) HasRule() bool { return !d.generation.ruleless[d.Metric.Key] }

// Source is the name of the metric's source.
func (d *Dataset) Source() string { return d.generation.name }

// Generation grows whenever the data of the metric's source may have changed.
func (d *Dataset) Generation() (number uint64) {
	for _, part := range d.Parts() {
		number += part.generation.number
	}
	return number
}

// Entity looks up an entity of the source, whether it has the metric or not.
func (d *Dataset) Entity(key string) (kpi.Entity, bool) {
	name, found := d.generation.directory.names[key]
	return kpi.Entity{Key: key, Name: name}, found
}

// Entities lists all entities of the source in the order of their names.
func (d *Dataset) Entities() []kpi.Entity { return d.generation.directory.byName() }

// Classifications lists those that the metric has: its dimensions, and those of
// the source's entities. The first is the default for a breakdown.
func (d *Dataset) Classifications() []string {
	if d.InTable() {
		return d.ofAllParts(d.table.classifications(d.generation.classifications))
	}
	return d.ofAllParts(d.generation.classifications)
}

// Groups lists the groups of a classification of entities in the order of their
// names. For a dimension, see [Dataset.AllGroups].
func (d *Dataset) Groups(classification string) []kpi.Group {
	return d.generation.groups[classification]
}

// Roster returns the series of all entities that have the metric. It gives the
// same each time, so that a range and the series in it agree.
func (d *Dataset) Roster(ctx context.Context) (Roster, error) {
	if d.roster != nil {
		return *d.roster, nil
	}
	load := d.tableRoster
	if !d.InTable() {
		load = func(ctx context.Context) (Roster, error) { return d.loadRoster(ctx, nil) }
	}
	roster, err := load(ctx)
	if err == nil {
		d.roster = &roster
	}
	return roster, err
}

// Extent is from the metric's first measurement to just after its last. For a
// table it costs much less than the roster.
func (d *Dataset) Extent(ctx context.Context) (kpi.Range, error) {
	if d.InTable() {
		profile, err := d.profile(ctx)
		return profile.extent, err
	}
	roster, err := d.Roster(ctx)
	return roster.Extent, err
}

// fewEntities is how many entities' extents cost about as much as one entity's.
const fewEntities = 256

// RosterOf returns the series of those entities that have the metric, at a
// cost that does not grow with the number of other entities.
func (d *Dataset) RosterOf(ctx context.Context, entities []string) (Roster, error) {
	wanted := slices.Compact(slices.Sorted(slices.Values(entities)))
	if len(wanted) > 0 && len(d.generation.directory.names) > fewEntities && !d.InTable() {
		return d.loadRoster(ctx, wanted)
	}
	all, err := d.Roster(ctx)
	var series []Series
	for _, one := range all.Series {
		if _, isWanted := slices.BinarySearch(wanted, one.Key); isWanted {
			series = append(series, one)
		}
	}
	return newRoster(series), err
}

func (d *Dataset) loadRoster(ctx context.Context, entities []string) (Roster, error) {
	key := append([]string{"roster", d.storedKey()}, entities...)
	return related(ctx, d, key, func(ctx context.Context, d *Dataset) (Roster, error) {
		if entities == nil {
			go d.generation.directory.byName() // sorts while the source works
		}
		extents, err := call(ctx, d, func(ctx context.Context, source Source) ([]Extent, error) {
			return source.Extents(ctx, d.storedKey(), entities)
		})
		if err != nil {
			return Roster{}, err
		}
		return newRoster(d.generation.directory.series(extents)), nil
	})
}

func newRoster(series []Series) Roster {
	roster := Roster{Series: series}
	for _, one := range series {
		roster.Extent = roster.Extent.Hull(one.Extent)
	}
	return roster
}
