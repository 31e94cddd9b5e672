package datafile

import (
	"fmt"

	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// catalog announces each metric, entity and membership once for all files.
type catalog struct {
	sink     feed.Sink
	metrics  map[string]metricOrigin
	entities *columns.KeySet
	hasNone  bool // the entity that the set has from the start was announced
	members  map[membership]bool
	deferred []membership // those of other groups, which come last
	rollups  []rollup
}

type metricOrigin struct {
	kpi.Metric
	files []*layout // that have it
	place int       // from 1, in the order of announcement

	lowPlaceholder, highPlaceholder kpi.Bound
}

type membership struct{ classification, group, entity string }

func newCatalog(sink feed.Sink, rollups []rollup) *catalog {
	return &catalog{
		sink: sink, rollups: rollups,
		metrics: map[string]metricOrigin{}, entities: columns.NewKeySet(), members: map[membership]bool{},
	}
}

func checkKey(kind, key string) error {
	if len(key) > feed.MaxKeyBytes {
		return fmt.Errorf("the %s %q is longer than the limit of %d bytes", kind, clip(key), feed.MaxKeyBytes)
	}
	return nil
}

func (c *catalog) metric(metric kpi.Metric, file *layout) error {
	known, ok := c.metrics[metric.Key]
	if ok && known.files[len(known.files)-1] != file {
		known.files = append(known.files, file)
		c.metrics[metric.Key] = known
	}
	switch {
	case !ok:
		metric = c.withRule(metric)
		c.metrics[metric.Key] = metricOrigin{Metric: metric, files: []*layout{file}, place: len(c.metrics) + 1}
		if err := checkKey("metric", metric.Key); err != nil {
			return err
		}
		return c.sink.Metric(metric)
	case known.CountsRows != metric.CountsRows:
		return fmt.Errorf("%q names both a metric and the count of rows; give the count another name with --count", metric.Key)
	case known.Dates != metric.Dates:
		kinds := map[bool]string{true: "calendar dates", false: "times of day"}
		return fmt.Errorf("the metric %q has %s here but %s in %s; give both the same kind of time, or rename one",
			metric.Key, kinds[metric.Dates], kinds[known.Dates], known.files[0].path)
	case known.Unit != metric.Unit && known.Unit != "" && metric.Unit != "":
		return fmt.Errorf("the metric %q is in %s here but in %s in %s; convert or rename one",
			metric.Key, metric.Unit, known.Unit, known.files[0].path)
	}
	return nil
}

func (c *catalog) entity(entity kpi.Entity) error {
	known := c.entities.Len()
	code := int(c.entities.AddString(entity.Key))
	if code < known && (code > 0 || c.hasNone) {
		return nil
	}
	c.hasNone = c.hasNone || code == 0
	if err := checkKey("entity", entity.Key); err != nil {
		return err
	}
	return c.sink.Entity(entity)
}

func (c *catalog) member(m membership) error {
	if c.members[m] {
		return nil
	}
	c.members[m] = true
	if err := checkKey("group", m.group); err != nil {
		return err
	}
	if err := checkKey("classification", m.classification); err != nil {
		return err
	}
	return c.sink.Member(kpi.Group{Classification: m.classification, Key: m.group}, m.entity)
}

// finish is called after the last file.
func (c *catalog) finish() error {
	for _, m := range c.deferred {
		if err := c.member(m); err != nil {
			return err
		}
	}
	if sink, ok := c.sink.(feed.OriginSink); ok {
		for key, metric := range c.metrics {
			sink.Origin(key, metric.origin())
		}
	}
	return c.checkRollups()
}
