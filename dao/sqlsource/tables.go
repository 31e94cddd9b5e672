package sqlsource

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// mappedTable is a [Table] whose columns have been found.
type mappedTable struct {
	*probe
	time   mappedTime
	entity keyColumn // zero if it has none
	weight column    // zero if it has none

	wide   []wideColumn
	metric keyColumn // zero unless it is long
	value  column    // likewise

	dimensions []mappedDimension
	count      string // as in [Table]
	entityName string // that of its column

	longKeys atomic.Bool // some key is longer than shortKeyBytes
}

type wideColumn struct {
	metric string
	column
}

type mappedDimension struct {
	name  string
	key   keyColumn
	label string // the SQL for a group's name; may be empty
}

func (t *mappedTable) isLong() bool { return t.metric.match != "" }

func (t *mappedTable) hasEntities() bool { return t.entity.match != "" }

// hasRows reports whether it is read as a table of rows, and not as entities' series.
func (t *mappedTable) hasRows() bool { return len(t.dimensions) > 0 || t.count != "" }

// addTables compiles each table to named queries.
func (set *querySet) addTables(ctx context.Context, session *database.Session, db *database.DB, tables []Table) error {
	for i, table := range tables {
		p, err := newProbe(ctx, session, db, table, table.label(i))
		if err != nil {
			return err
		}
		mapped, err := p.resolve(ctx, table)
		if err != nil {
			return err
		}
		if err := set.addTable(mapped); err != nil {
			return err
		}
	}
	return nil
}

func (p *probe) resolve(ctx context.Context, table Table) (*mappedTable, error) {
	t := &mappedTable{probe: p, count: table.Count, entityName: table.Entity}
	var err error
	t.time, err = p.timeColumn(ctx, table.Time)
	if err != nil {
		return nil, err
	}
	t.entity, err = p.optionalKeys(ctx, "entity", table.Entity)
	if err != nil {
		return nil, err
	}
	t.metric, err = p.optionalKeys(ctx, "metric", table.Metric)
	if err != nil {
		return nil, err
	}
	t.dimensions, err = p.dimensions(ctx, table.Dimensions)
	if err != nil {
		return nil, err
	}
	return t, t.findNumbers(table)
}

func (t *mappedTable) findNumbers(table Table) (err error) {
	if table.Weight != "" {
		t.weight, err = t.column("weight", table.Weight)
	}
	if err == nil && t.isLong() {
		t.value, err = t.column("value", table.Value)
	}
	if err != nil {
		return err
	}
	for _, metric := range table.Metrics {
		found, err := t.column("metrics", metric)
		if err != nil {
			return err
		}
		t.wide = append(t.wide, wideColumn{metric: metric, column: found})
	}
	return nil
}

func (p *probe) dimensions(ctx context.Context, given []Dimension) ([]mappedDimension, error) {
	dimensions := make([]mappedDimension, len(given))
	for i, dimension := range given {
		key, err := p.optionalKeys(ctx, "dimensions", dimension.Column)
		if err != nil {
			return nil, err
		}
		label, err := p.optionalKeys(ctx, "dimensions: label", dimension.Label)
		if err != nil {
			return nil, err
		}
		dimensions[i] = mappedDimension{name: dimension.name(), key: key, label: label.read}
	}
	return dimensions, nil
}

func (p *probe) optionalKeys(ctx context.Context, setting, name string) (keyColumn, error) {
	if name == "" {
		return keyColumn{}, nil
	}
	column, err := p.column(setting, name)
	if err != nil {
		return keyColumn{}, err
	}
	return p.keyColumn(ctx, column)
}

func (set *querySet) addTable(table *mappedTable) error {
	set.mapped = append(set.mapped, table)
	switch {
	case !table.hasEntities():
		set.fixedEntities = append(set.fixedEntities, table.label)
	case !table.hasRows(): // the entities of rows are found as those are read
		set.entityLists = append(set.entityLists, table.distinct("entities", table.entity))
	}
	if table.isLong() {
		list := metricList{query: table.distinct("metrics", table.metric), dates: table.time.dates, ofTable: true, entityColumn: table.entityName}
		set.metricLists = append(set.metricLists, list)
		set.readers = append(set.readers, table.reader("", table.value))
	}
	for _, wide := range table.wide {
		if err := set.addMetric(table, kpi.Metric{Key: wide.metric, Dates: table.time.dates}); err != nil {
			return err
		}
		set.readers = append(set.readers, table.reader(wide.metric, wide.column))
	}
	if table.count == "" {
		return nil
	}
	return set.addMetric(table, kpi.RowCount(table.count, table.time.dates))
}

// addMetric lets several tables share a metric, if they agree on what it is.
func (set *querySet) addMetric(table *mappedTable, metric kpi.Metric) error {
	i := slices.IndexFunc(set.fixedMetrics, func(other kpi.Metric) bool { return other.Key == metric.Key })
	switch {
	case i < 0:
		metric.EntityColumn, metric.StandIn = table.entityName, !table.hasEntities()
		set.fixedMetrics = append(set.fixedMetrics, metric)
	case set.fixedMetrics[i].Dates != metric.Dates:
		return mixedTimesError(table.source, metric.Key)
	case set.fixedMetrics[i].CountsRows != metric.CountsRows:
		return table.fault("count", fmt.Errorf("%q is a count of rows in one table and a column in another; give the count another name", metric.Key))
	default:
		shareEntities(&set.fixedMetrics[i], table.entityName)
	}
	return nil
}

// shareEntities is for a metric that a further table has, with entities of its own.
func shareEntities(metric *kpi.Metric, entityColumn string) {
	metric.StandIn = false
	if metric.EntityColumn != entityColumn {
		metric.EntityColumn = ""
	}
}

func (t *mappedTable) distinct(name string, keys keyColumn) database.Query {
	return t.query(name, "SELECT DISTINCT "+keys.exact+" FROM "+t.from)
}

// reader writes the queries for one column of values. An empty metric means
// that the table is long.
func (t *mappedTable) reader(metric string, value column) *reader {
	r := &reader{metric: metric, metricKeys: t.metric, entityKeys: t.entity, times: t.time.timeColumn, sortsTies: true}
	rows := " FROM " + t.from + " WHERE "
	if metric == "" {
		rows += t.metric.is("metric") + " AND "
	}
	inRange := t.time.compare + " BETWEEN :from AND :to"
	timed := inRange
	if t.time.storage == isoText || t.time.storage == monthText { // text that is no time is then an error, and not passed over
		timed = t.time.compare + " <> " + t.time.text.like("''")
	}
	measured := rows + timed + " AND " + t.isMeasurement(value)

	entity, exactEntity, ofEntities, ofEntity, byEntity, order := "NULL", "NULL", "", "", "", t.time.compare
	if keys := t.entity; keys.match == "" {
		r.entity = t.label
	} else {
		entity, exactEntity, byEntity = keys.read, keys.exact, " GROUP BY "+keys.exact
		ofEntities, ofEntity = " AND "+keys.match+" IN (:entities)", " AND "+keys.is("entity")
		order = keys.match + ", " + order
	}
	columns := []string{entity, t.time.read, t.number(value)}
	if t.weight != (column{}) {
		columns = append(columns, t.number(t.weight))
	}
	r.measurements = t.query("measurements",
		"SELECT "+strings.Join(columns, ", ")+rows+inRange+" AND "+value.sql+" IS NOT NULL"+ofEntities+" ORDER BY "+order)
	if !t.time.irregular {
		extents := fmt.Sprintf("SELECT %s, MIN(%s), MAX(%[2]s)%s", exactEntity, t.time.compare, measured)
		r.extents, r.extentsOf = new(t.query("extents", extents+byEntity)), new(t.query("extents", extents+ofEntities+byEntity))
		r.newestTimes = new(t.query("newest_times", "SELECT "+t.time.read+measured+ofEntity+" ORDER BY "+t.time.compare+" DESC LIMIT :limit"))
	}
	return r
}

// number is the SQL that reads a column as something that [database.Number] can scan.
func (p *probe) number(c column) string {
	switch {
	case p.engine == database.MySQL && c.typeName == "BIT":
		return c.sql + " + 0"
	case p.engine != database.PostgreSQL:
		return c.sql
	case c.typeName == "FLOAT4": // through text, a stored 0.1 stays 0.1
		return "CAST(" + c.sql + " AS text)"
	case c.typeName == "MONEY", c.typeName == "790":
		return "CAST(" + c.sql + " AS numeric)"
	case c.typeName == "INTERVAL":
		return "EXTRACT(EPOCH FROM " + c.sql + ")"
	}
	return c.sql
}

// isMeasurement is the condition that a value is neither missing, NaN nor infinite.
func (p *probe) isMeasurement(c column) string {
	words := slices.Concat(database.MissingWords(), []string{"nan", "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity"})
	asText := "LOWER(TRIM(" + p.standalone(c) + ")) NOT IN ('" + strings.Join(words, "', '") + "')"
	asFloat := c.sql + " - " + c.sql + " = 0"
	switch {
	case c.isText():
		return asText
	case p.engine == database.SQLite:
		return "CASE typeof(" + c.sql + ") WHEN 'text' THEN " + asText + " ELSE " + asFloat + " END"
	case p.engine == database.PostgreSQL && (strings.HasPrefix(c.typeName, "FLOAT") || c.typeName == "NUMERIC"):
		return asFloat
	}
	return c.sql + " IS NOT NULL"
}
