package datafile

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// keys turns a row's labels into its metrics, and announces them on first use.
type keys struct {
	*layout
	source *catalog
	dates  bool

	metricColumns, valueColumns []*column

	wide    *metricSet            // of every row, if no column names the metric
	sets    map[string]*metricSet // by the text of the metric cells
	metrics map[string]*metric    // by key
	ordered []*metric
	joined  []byte
}

// metricSet is the metrics that one row can have values of.
type metricSet struct {
	metrics    []*metric // for each value column, and last for a count; nil until it has had a value
	table      feed.RowFunc
	tableWidth int // how many of the metrics table takes
}

type metric struct {
	key             string
	unit            string  // the first that a cell gave
	pending         float64 // its value in the row that is being put together, or NaN
	extremes        extremes
	number, spelled witness // the first cells of each sort, where a column has both
}

func newKeys(l *layout, source *catalog) *keys {
	k := &keys{
		layout: l, source: source, dates: !l.instants,
		valueColumns: l.withRole(roleValue, rolePeriod), metricColumns: l.withRole(roleMetric),
		sets: map[string]*metricSet{}, metrics: map[string]*metric{},
	}
	if len(k.metricColumns) == 0 {
		k.wide = k.newMetricSet()
	}
	return k
}

// appendCells identifies a row's entity or metric by its cells as they stand.
func appendCells(text []byte, row *table.Row, columns []*column) []byte {
	for i, c := range columns {
		if i > 0 {
			text = append(text, 0)
		}
		text = append(text, row.Cell(c.index)...)
	}
	return text
}

// keyOf joins the row's labels in the columns.
func keyOf(row *table.Row, columns []*column) string {
	var parts []string
	for _, c := range columns {
		if part := c.labels.key(row.Cell(c.index)); part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Clone(strings.Join(parts, " / "))
}

func (k *keys) newMetricSet() *metricSet {
	if k.one(rolePeriod) != nil {
		return &metricSet{metrics: make([]*metric, 1)}
	}
	return &metricSet{metrics: make([]*metric, len(k.valueColumns)+1)}
}

func (k *keys) metricsOf(row *table.Row) *metricSet {
	if k.wide != nil {
		return k.wide
	}
	k.joined = appendCells(k.joined[:0], row, k.metricColumns)
	set := k.sets[string(k.joined)]
	if set == nil {
		set = k.newMetricSet()
		k.sets[string(k.joined)] = set
	}
	return set
}

func (k *keys) announceMetric(row *table.Row, c *column, cellUnit string) (*metric, error) {
	key, unit := c.title(), cmp.Or(cellUnit, c.unit)
	switch sole := c.role == rolePeriod || len(k.valueColumns) == 1; {
	case len(k.metricColumns) > 0:
		key = keyOf(row, k.metricColumns)
		if key == "" {
			return nil, k.metricColumns[0].errorAt(row.Line, "the row has values but no metric; fill it in, or name another column with --metric")
		}
		if unit = cmp.Or(unit, unitIn(key)); !sole {
			key += " " + c.title()
		}
	case c.role == rolePeriod || sole && c.header == "":
		key, unit = stem(k.path), cellUnit
	default:
		unit = cmp.Or(c.cells.unit, unit)
	}
	if k.metrics[key] == nil && c.role == rolePeriod && len(k.metricColumns) > 0 && isSumLabel(nameOf(key)) {
		k.warn("%q is kept as a metric, though it may be the sum of others", key)
	}
	return k.announce(row, kpi.Metric{Key: key, Unit: cell.Key(unit), Dates: k.dates})
}

func (k *keys) announce(row *table.Row, announced kpi.Metric) (*metric, error) {
	if err := k.source.metric(announced, k.layout); err != nil {
		return nil, fmt.Errorf("%s: %w", k.noun.at(row.Line), err)
	}
	m := k.metrics[announced.Key]
	if m == nil {
		m = &metric{key: announced.Key, pending: math.NaN()}
		k.metrics[m.key] = m
		k.ordered = append(k.ordered, m)
	}
	return m, nil
}
