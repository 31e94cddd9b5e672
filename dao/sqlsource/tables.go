package sqlsource

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// mappedTable is a [Table] whose columns have been found.
type mappedTable struct {
	*probe
	time   mappedTime
	entity keyColumn // zero if it has none
	metric keyColumn // zero if it is wide
	weight string    // SQL
}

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
		if table.Entity == "" {
			set.fixedEntities = append(set.fixedEntities, p.label)
		} else {
			set.entityLists = append(set.entityLists, mapped.distinct("entities", mapped.entity))
		}
		if table.Metric == "" {
			err = set.addWide(mapped, table.Metrics)
		} else {
			err = set.addLong(mapped, table.Value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *probe) resolve(ctx context.Context, table Table) (mappedTable, error) {
	mapped := mappedTable{probe: p}
	var err error
	mapped.time, err = p.timeColumn(ctx, table.Time)
	if err != nil {
		return mappedTable{}, err
	}
	mapped.entity, err = p.optionalKeys(ctx, "entity", table.Entity)
	if err != nil {
		return mappedTable{}, err
	}
	mapped.metric, err = p.optionalKeys(ctx, "metric", table.Metric)
	if err != nil || table.Weight == "" {
		return mapped, err
	}
	weight, err := p.column("weight", table.Weight)
	mapped.weight = p.number(weight)
	return mapped, err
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

func (set *querySet) addWide(table mappedTable, metrics []string) error {
	for _, key := range metrics {
		value, err := table.column("metrics", key)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(set.fixedMetrics, func(other kpi.Metric) bool { return other.Key == key })
		if i < 0 {
			set.fixedMetrics = append(set.fixedMetrics, kpi.Metric{Key: key, Dates: table.time.dates})
		} else if set.fixedMetrics[i].Dates != table.time.dates {
			return mixedTimesError(table.source, key)
		}
		set.readers = append(set.readers, table.reader(key, value))
	}
	return nil
}

func (set *querySet) addLong(table mappedTable, valueName string) error {
	value, err := table.column("value", valueName)
	if err != nil {
		return err
	}
	set.metricLists = append(set.metricLists, metricList{query: table.distinct("metrics", table.metric), dates: table.time.dates, ofTable: true})
	set.readers = append(set.readers, table.reader("", value))
	return nil
}

func (t mappedTable) distinct(name string, keys keyColumn) database.Query {
	return t.query(name, "SELECT DISTINCT "+keys.exact+" FROM "+t.from)
}

// reader writes the queries for one column of values. An empty metric means
// that the table is long.
func (t mappedTable) reader(metric string, value column) *reader {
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
	if t.weight != "" {
		columns = append(columns, t.weight)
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
