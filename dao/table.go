package dao

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// table is a [Table] of one source.
type table struct {
	Table
	origin *origin
	source TableSource // nil if it stands for the series of one metric, of which only summaries are kept
	id     string      // changes with its columns
}

// tableMetric is where a metric's values are.
type tableMetric struct {
	*table
	place int // in Table.Metrics
}

func tablesByMetric(o *origin, tables []Table) map[string]tableMetric {
	source, _ := As[TableSource](o.source)
	byMetric := map[string]tableMetric{}
	for _, described := range tables {
		digest := sha256.Sum256(fmt.Appendf(nil, "%d %q %q %q %q", o.index, described.Key, described.Entity, described.Metrics, described.Dimensions))
		t := &table{Table: described, origin: o, source: source, id: string(digest[:])}
		for place, metric := range t.Metrics {
			byMetric[metric] = tableMetric{table: t, place: place}
		}
	}
	return byMetric
}

func bytesInMemory(tables []Table) (total int64) {
	for _, t := range tables {
		if t.Columns != nil {
			total += t.Columns.Bytes()
		}
	}
	return total
}

// classifications merges the dimensions with those of the entities. A dimension
// hides a classification of the same name.
func (t *table) classifications(ofEntities []string) []string {
	if t.Entity != "" {
		return t.Dimensions
	}
	hidden := func(name string) bool { return slices.Contains(t.Dimensions, name) }
	leading := min(t.Leading, len(t.Dimensions))
	return slices.Concat(t.Dimensions[:leading], slices.DeleteFunc(slices.Clone(ofEntities), hidden), t.Dimensions[leading:])
}

// labelColumns is their number: the entity's, and one for each dimension.
func (t *table) labelColumns() int { return 1 + len(t.Dimensions) }

// wanted marks some columns of labels. That of the one entity is never read.
func (t *table) wanted(some []int) []bool {
	wanted := make([]bool, t.labelColumns())
	for _, column := range some {
		wanted[column] = column != columns.EntityColumn || t.Entity == ""
	}
	return wanted
}

func (t *table) allColumns() []int {
	all := make([]int, t.labelColumns())
	for i := range all {
		all[i] = i
	}
	return all
}

var errReshaped = fmt.Errorf("%w: a table's columns have changed", ErrUnavailable)

// rows passes on those that are in the range, whatever the source gives.
func (t *table) rows(ctx context.Context, within kpi.Range, emit func(*Row) error) error {
	return t.source.Rows(ctx, t.Key, within, func(row *Row) error {
		if len(row.Values) != len(t.Metrics) || len(row.Labels) != len(t.Dimensions) || row.Names != nil && len(row.Names) != len(t.Dimensions) {
			return errReshaped
		}
		if !within.Contains(row.Time) {
			return nil
		}
		return emit(row)
	})
}

// blame names the source in an error.
func (o *origin) blame(err error) error {
	if err == nil || errors.Is(err, errTooLarge) {
		return err
	}
	return fmt.Errorf("source %s: %w", o.name, err)
}

// InTable reports whether the metric is in a table of rows; see [TableSource].
func (d *Dataset) InTable() bool { return d.table.table != nil }

// Dimensions lists those of the metric's classifications that belong to its rows.
func (d *Dataset) Dimensions() []string {
	if !d.InTable() {
		return nil
	}
	return d.table.Dimensions
}

// IsDimension reports whether a classification is one of [Dataset.Dimensions].
func (d *Dataset) IsDimension(classification string) bool {
	return slices.Contains(d.Dimensions(), classification)
}

// Column returns the column of labels that gives a classification: a dimension's
// own, or else the entity's.
func (d *Dataset) Column(classification string) int {
	return 1 + slices.Index(d.Dimensions(), classification)
}

// HasEntities is false for a table whose rows name no entity, and so all have the same.
func (d *Dataset) HasEntities() bool { return !d.InTable() || d.table.Entity == "" }

// EntityName says what the metric's entities are. It is empty if that is not known,
// or if a classification has the same name.
func (d *Dataset) EntityName() string {
	if !d.InTable() || !d.HasEntities() || slices.Contains(d.Classifications(), d.table.EntityName) {
		return ""
	}
	return d.table.EntityName
}

// FirstClassifications returns those that a group's key is first looked for in: the
// ones that the metric would have without its later dimensions.
func (d *Dataset) FirstClassifications() []string {
	all := d.Classifications()
	if !d.InTable() || d.formula != nil {
		return all
	}
	return all[:len(all)-max(len(d.table.Dimensions)-d.table.Leading, 0)]
}
