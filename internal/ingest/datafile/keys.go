package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// keys turns a row's labels into its entity and metrics, and announces them on first use.
type keys struct {
	*layout
	source *catalog
	dates  bool

	entityColumns, metricColumns, valueColumns []*column
	nameColumn                                 *column
	memberships                                []*labeller // of the groups, then of the other groups

	entities        map[string]*entity // by the text of their cells, and by their key if that differs
	orderedEntities []*entity
	wide            *metricSet            // of every row, if no column names the metric
	sets            map[string]*metricSet // by the text of the metric cells
	metrics         map[string]*metric    // by key
	ordered         []*metric
	joined          []byte
}

type entity struct {
	key     string
	sum     float64 // of the file's first metric
	seen    bool    // in an earlier row
	grouped bool    // no later row can name a group that is new to it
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
		entityColumns: l.withRole(roleEntity), valueColumns: l.withRole(roleValue, rolePeriod),
		nameColumn: l.one(roleEntityName), metricColumns: l.withRole(roleMetric),
		entities: map[string]*entity{}, sets: map[string]*metricSet{}, metrics: map[string]*metric{},
	}
	for _, c := range slices.Concat(l.groups, l.otherGroups) {
		k.memberships = append(k.memberships, newLabeller(l, c))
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

func (l *layout) entityKey(row *table.Row, columns []*column) string {
	if len(columns) == 0 {
		return stem(l.path)
	}
	return cmp.Or(keyOf(row, columns), dao.NoGroup)
}

func (k *keys) entityOf(row *table.Row) (*entity, error) {
	k.joined = appendCells(k.joined[:0], row, k.entityColumns)
	e := k.entities[string(k.joined)]
	if e == nil {
		var err error
		if e, err = k.announceEntity(row); err != nil {
			return nil, fmt.Errorf("%s: %w", k.noun.at(row.Line), err)
		}
		k.entities[string(k.joined)] = e
	}
	if !e.grouped {
		if err := k.join(e, row); err != nil {
			return nil, fmt.Errorf("%s: %w", k.noun.at(row.Line), err)
		}
	}
	return e, nil
}

func (k *keys) announceEntity(row *table.Row) (*entity, error) {
	key := k.entityKey(row, k.entityColumns)
	if e := k.entities[key]; e != nil && e.key == key {
		return e, nil
	}
	e := &entity{key: key}
	k.entities[key] = e
	k.orderedEntities = append(k.orderedEntities, e)
	announced := kpi.Entity{Key: key}
	if k.nameColumn != nil && key != dao.NoGroup {
		announced.Name = cell.Key(row.Cell(k.nameColumn.index))
	}
	return e, k.source.entity(announced)
}

// join puts e in the groups that the row names. A later row may name those that it leaves blank.
func (k *keys) join(e *entity, row *table.Row) error {
	isFirst := !e.seen
	e.seen, e.grouped = true, true
	for i, c := range k.memberships {
		group := c.keyOf(row.Cell(c.index))
		member := membership{classification: c.title(), group: strings.Clone(group), entity: e.key}
		switch {
		case group == "":
			e.grouped = e.grouped && !k.skipsBlanks(c.column)
		case i < len(k.groups):
			if err := k.source.member(member); err != nil {
				return err
			}
		case isFirst:
			k.source.deferred = append(k.source.deferred, member)
		}
	}
	return nil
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
	if err := k.source.metric(announced, k.path); err != nil {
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
