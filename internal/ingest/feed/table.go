package feed

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"kpiserver/dao"
)

// Check reports the first reason that no sink can take the table.
func (t Table) Check() error {
	if len(t.Metrics) == 0 {
		return errors.New("a table has no metric")
	}
	if t.Leading < 0 || t.Leading > len(t.Dimensions) {
		return fmt.Errorf("the table of %q has %d dimensions, so %d cannot lead", t.Metrics[0], len(t.Dimensions), t.Leading)
	}
	for i, metric := range t.Metrics {
		if slices.Contains(t.Metrics[:i], metric) {
			return fmt.Errorf("a table has the metric %q twice; rename one of the columns", metric)
		}
	}
	for i, dimension := range t.Dimensions {
		if dimension == "" || len(dimension) > MaxKeyBytes || !utf8.ValidString(dimension) {
			return fmt.Errorf("%.40q cannot name a dimension; use 1 to %d bytes of UTF-8 text", dimension, MaxKeyBytes)
		}
		if slices.Contains(t.Dimensions[:i], dimension) {
			return fmt.Errorf("the table of %q has the dimension %q twice; rename one of the columns", t.Metrics[0], dimension)
		}
	}
	return nil
}

// Clone returns a copy that shares no memory.
func (t Table) Clone() Table {
	t.Metrics, t.Dimensions = slices.Clone(t.Metrics), slices.Clone(t.Dimensions)
	return t
}

// Described returns the table as a source offers it under a key.
func (t Table) Described(key string) dao.Table {
	own := t.Clone()
	return dao.Table{Key: key, Metrics: own.Metrics, Dimensions: own.Dimensions, Leading: t.Leading, Entity: t.Entity, EntityName: t.EntityName}
}

// Join returns the table with the metrics and dimensions of both. Those of t keep
// their order, and a dimension leads if it does in the first table that has it.
func (t Table) Join(other Table) Table {
	leading := missing(other.Dimensions[:other.Leading], t.Dimensions)
	trailing := missing(other.Dimensions[other.Leading:], t.Dimensions)
	joined := Table{
		Metrics:    slices.Concat(t.Metrics, missing(other.Metrics, t.Metrics)),
		Dimensions: slices.Concat(t.Dimensions[:t.Leading], leading, t.Dimensions[t.Leading:], trailing),
		Leading:    t.Leading + len(leading),
		EntityName: cmp.Or(t.EntityName, other.EntityName),
	}
	if len(t.Metrics) == 0 || t.Entity == other.Entity {
		joined.Entity = other.Entity
	}
	return joined
}

// missing returns the names that known lacks.
func missing(names, known []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(known, name) })
}

// Pool joins the tables that share a metric, also by way of a third, so that no
// metric is in two.
func Pool(tables []Table) []Table {
	var pooled []Table
	for _, table := range tables {
		var apart []Table
		var joined Table
		for _, earlier := range pooled {
			if earlier.sharesMetric(table) {
				joined = joined.Join(earlier)
			} else {
				apart = append(apart, earlier)
			}
		}
		pooled = append(apart, joined.Join(table))
	}
	return pooled
}

func (t Table) sharesMetric(other Table) bool {
	return slices.ContainsFunc(t.Metrics, func(metric string) bool { return slices.Contains(other.Metrics, metric) })
}
