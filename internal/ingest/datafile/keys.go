package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/kpi"
)

// keys turns a row's labels into its entity and metrics, and announces them on first use.
type keys struct {
	*layout
	source *catalog
	dates  bool

	entityColumns, groupColumns, metricColumns, valueColumns []*column
	nameColumn                                               *column

	entities   map[string]*entity   // by the text of their cells
	entityKeys map[string]bool      // that this file has
	slots      map[string][]*metric // by the text of the metric cell; one for each value column
	metrics    map[string]*metric   // by key
	ordered    []*metric
	joined     []byte
	regrouped  bool
}

type entity struct {
	text   string
	key    string
	groups []string // the text of the group cells in its latest row
}

type metric struct {
	key             string
	unit            string // the first that a cell gave
	extremes        extremes
	number, spelled witness // the first cells of each sort, where a column has both
}

func newKeys(l *layout, source *catalog, dates bool) *keys {
	k := &keys{
		layout: l, source: source, dates: dates,
		entityColumns: l.withRole(roleEntity), groupColumns: l.withRole(roleGroup), valueColumns: l.withRole(roleValue, rolePeriod),
		nameColumn: l.one(roleEntityName), metricColumns: l.withRole(roleMetric),
		entities: map[string]*entity{}, entityKeys: map[string]bool{}, slots: map[string][]*metric{}, metrics: map[string]*metric{},
	}
	if len(k.entityColumns) > 1 {
		k.groupColumns = slices.Concat(k.entityColumns, k.groupColumns)
	}
	if asked := l.options.Groups; len(asked) > 0 { // the first classification is the default one
		k.groupColumns = nil
		for _, header := range asked {
			if c := l.lookUp(header); c != nil {
				k.groupColumns = append(k.groupColumns, c)
			}
		}
	}
	return k
}

// textOf identifies a row's entity or metric by its cells as they stand. It is valid until the next call.
func (k *keys) textOf(row *table.Row, columns []*column) []byte {
	k.joined = k.joined[:0]
	for _, c := range columns {
		k.joined = append(append(k.joined, row.Cell(c.index)...), 0)
	}
	return k.joined
}

func (k *keys) entityOf(row *table.Row, previous *entity) (*entity, error) {
	text, e := k.textOf(row, k.entityColumns), previous
	if e == nil || e.text != string(text) {
		e = k.entities[string(text)]
	}
	if e == nil {
		e = &entity{text: string(text), groups: make([]string, len(k.groupColumns))}
		if err := k.announceEntity(row, e); err != nil {
			return nil, err
		}
	}
	for i, c := range k.groupColumns {
		if text := row.Cell(c.index); text != e.groups[i] && text != "" {
			if err := k.join(e, i, text); err != nil {
				return nil, fmt.Errorf("%s: %w", k.noun.at(row.Line), err)
			}
		}
	}
	return e, nil
}

// keyOf joins the row's labels in the columns.
func keyOf(row *table.Row, columns []*column) string {
	var parts []string
	for _, c := range columns {
		if part := c.labels.key(row.Cell(c.index)); part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, " / ")
}

func (k *keys) announceEntity(row *table.Row, e *entity) error {
	label := keyOf(row, k.entityColumns)
	if label == "" && len(k.entityColumns) > 0 {
		return k.entityColumns[0].errorAt(row.Line, "the row has values but no entity; fill it in, or name another column with --entity")
	}
	e.key = cmp.Or(label, stem(k.path))
	k.entities[e.text], k.entityKeys[e.key] = e, true
	if label != "" && isSumLabel(nameOf(e.key)) {
		k.warn("the entity %q may be the sum of the others, which roll-ups of all entities would count twice", e.key)
	}
	announced := kpi.Entity{Key: e.key}
	if k.nameColumn != nil {
		announced.Name = cell.Key(row.Cell(k.nameColumn.index))
	}
	if err := k.source.entity(announced); err != nil {
		return fmt.Errorf("%s: %w", k.noun.at(row.Line), err)
	}
	return nil
}

// join puts e in the group that text names. "NA" and "None" may be names, so only plainer words mean no group.
func (k *keys) join(e *entity, i int, text string) error {
	c, before := k.groupColumns[i], e.groups[i]
	if k.missing.hasText(text) || noGroupWords[cell.Fold(text)] {
		return nil
	}
	e.groups[i] = strings.Clone(text)
	group := c.labels.key(text)
	if before != "" && !k.regrouped && c.labels.key(before) != group {
		k.regrouped = true
		k.warn("%q has more than one %s (%q, %q), so all its measurements count in each", e.key, c.title(), clip(before), clip(group))
	}
	return k.source.member(membership{classification: c.title(), group: group, entity: e.key})
}

// metricsOf gives the row's slots, in which a metric is nil until announceMetric fills it.
func (k *keys) metricsOf(row *table.Row) []*metric {
	text := ""
	if len(k.metricColumns) == 1 {
		text = row.Cell(k.metricColumns[0].index)
	} else if len(k.metricColumns) > 1 {
		text = string(k.textOf(row, k.metricColumns))
	}
	slots := k.slots[text]
	if slots == nil {
		count := len(k.valueColumns)
		if k.valueColumns[0].role == rolePeriod {
			count = 1
		}
		slots = make([]*metric, count)
		k.slots[strings.Clone(text)] = slots
	}
	return slots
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
	if k.metrics[key] == nil {
		if c.role == rolePeriod && len(k.metricColumns) > 0 && isSumLabel(nameOf(key)) {
			k.warn("%q is kept as a metric, though it may be the sum of others", key)
		}
		k.metrics[key] = &metric{key: key}
		k.ordered = append(k.ordered, k.metrics[key])
	}
	if err := k.source.metric(kpi.Metric{Key: key, Unit: cell.Key(unit), Dates: k.dates}, k.path); err != nil {
		return nil, fmt.Errorf("%s: %w", k.noun.at(row.Line), err)
	}
	return k.metrics[key], nil
}
