package dao

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"kpiserver/internal/text/names"
	"kpiserver/kpi"
)

// catalog is what one reload found. It never changes.
type catalog struct {
	number  uint64 // grows whenever the source's data may have changed
	version string
	*lists
}

// lists are the objects of a source. They never change, and every name in them is filled in.
type lists struct {
	metrics     []kpi.Metric // by name
	metricIndex map[string]int
	directory   *directory
	ruleless    map[string]bool        // the metrics whose rollup is only the default
	tables      map[string]tableMetric // by metric
	tableBytes  int64                  // of those that the source has in memory

	classifications []string               // in the source's order
	groups          map[string][]kpi.Group // by classification, then by name
}

// directory is the entities of a source. Sorting many names is slow, so it is
// done on demand and kept for as long as the entities stay the same.
type directory struct {
	names  map[string]string
	byName func() []kpi.Entity
	totals func() []kpi.Group
}

func newLists(metrics []kpi.Metric, entities []kpi.Entity, groups []kpi.Group, previous *lists) *lists {
	c := &lists{
		metrics: metrics, metricIndex: make(map[string]int, len(metrics)),
		directory: newDirectory(entities), groups: map[string][]kpi.Group{},
	}
	names.Sort(c.metrics, metricName)
	for i, metric := range c.metrics {
		c.metricIndex[metric.Key] = i
	}
	for _, group := range groups {
		if c.groups[group.Classification] == nil {
			c.classifications = append(c.classifications, group.Classification)
		}
		group.Name = cmp.Or(group.Name, group.Key)
		c.groups[group.Classification] = append(c.groups[group.Classification], group)
	}
	for _, siblings := range c.groups {
		names.Sort(siblings, groupName)
	}
	if previous != nil && maps.Equal(previous.directory.names, c.directory.names) {
		c.directory = previous.directory
	}
	return c
}

func newDirectory(entities []kpi.Entity) *directory {
	byKey := make(map[string]string, len(entities))
	for _, entity := range entities {
		byKey[entity.Key] = cmp.Or(entity.Name, entity.Key)
	}
	totals := sync.OnceValue(func() []kpi.Group { return totalsAmong(byKey) })
	return &directory{names: byKey, totals: totals, byName: sync.OnceValue(func() []kpi.Entity {
		sorted := make([]kpi.Entity, 0, len(byKey))
		for key, name := range byKey {
			sorted = append(sorted, kpi.Entity{Key: key, Name: name})
		}
		names.Sort(sorted, entityName)
		return sorted
	})}
}

// lowestKeys returns the n keys that come first bytewise.
func (d *directory) lowestKeys(n int) []string {
	lowest := make([]string, 0, n+1)
	for key := range d.names {
		if len(lowest) < n || key < lowest[n-1] {
			i, _ := slices.BinarySearch(lowest, key)
			lowest = slices.Insert(lowest, i, key)
			lowest = lowest[:min(len(lowest), n)]
		}
	}
	return lowest
}

// series names the extents' entities and puts them in name order.
func (d *directory) series(extents []Extent) []Series {
	series := make([]Series, 0, len(extents))
	if len(extents) > len(d.names)/8 {
		byKey := make(map[string]Extent, len(extents))
		for _, extent := range extents {
			byKey[extent.Entity] = extent
		}
		for _, entity := range d.byName() {
			if extent, found := byKey[entity.Key]; found {
				series = append(series, newSeries(entity.Name, extent))
			}
		}
		if len(series) == len(extents) {
			return series
		}
		series = series[:0] // an entity is newer than the directory
	}
	for _, extent := range extents {
		series = append(series, newSeries(cmp.Or(d.names[extent.Entity], extent.Entity), extent))
	}
	SortSeries(series)
	return series
}
