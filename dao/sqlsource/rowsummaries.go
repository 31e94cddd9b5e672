package sqlsource

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// stretchesPerGrouping bounds a statement's length, and the comparisons for each row.
const stretchesPerGrouping = 512

// errNoGrouping has the DAO add the rows up itself.
var errNoGrouping = fmt.Errorf("the database would not add these rows up as kpiserver does: %w", errors.ErrUnsupported)

// grouping is one GROUP BY statement, with what turns its result into summaries.
type grouping struct {
	table      *mappedTable
	metric     string
	span       kpi.Range
	list       selectList
	conditions string // each after an AND
	keys       string // what follows GROUP BY
	arguments  []database.Argument
	starts     []kpi.Time // of its stretches
	weighted   bool

	stretch  int
	cutShort bool // a key of the row may have been
	row      *dao.Row
}

// groupings plans the statements for a request. It is not possible on SQLite, whose
// columns may hold anything, and whose rows cross no wire.
func (t *mappedTable) groupings(table dao.Table, request dao.TableSummaryRequest) (planned []*grouping, possible bool) {
	if !t.mayHave(table.Metrics[request.Metric]) {
		return nil, true
	}
	for first := 0; first < len(request.Bounds)-1; first += stretchesPerGrouping {
		part := request
		part.Bounds = request.Bounds[first:min(first+stretchesPerGrouping+1, len(request.Bounds))]
		one, possible := t.grouping(table, part)
		if !possible {
			return nil, false
		}
		planned = append(planned, one)
	}
	return planned, true
}

func (t *mappedTable) grouping(table dao.Table, request dao.TableSummaryRequest) (g *grouping, possible bool) {
	metric, stretches := table.Metrics[request.Metric], len(request.Bounds)-1
	terms, possible := t.summands(metric)
	arguments := t.limits(request)
	var bounds []any
	for i, bound := range request.Bounds {
		stored, exact := t.time.exactBound(bound)
		bounds = append(bounds, stored)
		possible = possible && exact
		arguments = append(arguments, database.Argument{Name: boundName(i), Values: []any{stored}, Each: t.time.cast})
	}
	if !possible {
		return nil, false
	}

	g = &grouping{starts: request.Bounds[:stretches], weighted: terms.weight != "", row: t.newRow(table, dao.SummaryValues)}
	g.table, g.metric, g.arguments = t, metric, arguments
	g.span = kpi.Range{From: request.Bounds[0], To: request.Bounds[stretches]}
	g.list.add(t.newStretchFinder(bounds).among(0, stretches), &g.stretch)
	t.addKeys(g, table, request)
	keys := make([]string, len(g.list.columns))
	for i := range keys {
		keys[i] = strconv.Itoa(i + 1)
	}
	t.addNames(g, table, request)
	g.addAggregates(terms, !request.Target.IsZero())

	conditions := []string{
		t.time.compare + " >= :" + boundName(0), t.time.compare + " < :" + boundName(stretches), terms.measured,
	}
	if request.Filter.Above.Valid {
		conditions = append(conditions, terms.value+" > :above")
	}
	if request.Filter.Below.Valid {
		conditions = append(conditions, terms.value+" < :below")
	}
	g.conditions, g.keys = " AND "+strings.Join(conditions, " AND "), strings.Join(keys, ", ")
	return g, true
}

// statement groups the rows of each path apart. Being one, it sees one state of them.
func (g *grouping) statement(paths []accessPath) database.Statement {
	t := g.table
	var parts []string
	for _, path := range paths {
		part := g.list.sql() + " FROM " + t.from + path.hint + t.whereOf(g.metric) + g.conditions + path.condition + " GROUP BY " + g.keys
		if t.engine == database.MySQL {
			part += " ORDER BY NULL" // or it sorts the groups
		}
		parts = append(parts, part)
	}
	text := parts[0]
	if len(parts) > 1 {
		text = "(" + strings.Join(parts, ") UNION ALL (") + ")"
	}
	statement := t.bind("summaries", text, g.metric, database.AllTime(), g.arguments...)
	statement.Bulk = true
	return statement
}

// limits are compared as floating-point numbers, as they are in memory.
func (t *mappedTable) limits(request dao.TableSummaryRequest) []database.Argument {
	limits := []database.Argument{
		database.Value("above", request.Filter.Above.Value), database.Value("below", request.Filter.Below.Value),
		database.Value("least", request.Target.Min.Or(-math.MaxFloat64)), database.Value("most", request.Target.Max.Or(math.MaxFloat64)),
	}
	for i := range limits {
		if t.engine == database.PostgreSQL {
			limits[i].Each = "CAST(? AS float8)"
		}
	}
	return limits
}

func (t *mappedTable) addKeys(g *grouping, table dao.Table, request dao.TableSummaryRequest) {
	if request.Entity && t.hasEntities() {
		t.addKey(g, t.entity, &g.row.Entity)
	}
	for _, dimension := range t.dimensions {
		if i := slices.Index(table.Dimensions, dimension.name); request.Dimensions[i] {
			t.addKey(g, dimension.key, &g.row.Labels[i])
		}
	}
}

// addKey cuts text short until a long key has been seen. If a key can have more than 512 bytes,
// as that of a VARCHAR(255) can, MariaDB groups on disk, which takes three times as long.
func (t *mappedTable) addKey(g *grouping, column keyColumn, key *[]byte) {
	if t.engine != database.MySQL || column.kind != textKeys || t.longKeys.Load() {
		g.list.add(column.exact, labelCell{key})
		return
	}
	g.list.add("LEFT("+column.exact+", "+strconv.Itoa(shortKeyBytes+1)+")", shortKeyCell{labelCell{key}, g})
}

const shortKeyBytes = 127

// errLongKey has the DAO ask again.
var errLongKey = fmt.Errorf("%w: a key is longer than expected", dao.ErrInterrupted)

// shortKeyCell notes if a key may have been cut short.
type shortKeyCell struct {
	labelCell
	grouping *grouping
}

func (c shortKeyCell) Scan(value any) error {
	if text, isText := value.([]byte); isText && len(text) > shortKeyBytes {
		c.grouping.cutShort = true
	}
	return c.labelCell.Scan(value)
}

func (t *mappedTable) addNames(g *grouping, table dao.Table, request dao.TableSummaryRequest) {
	for _, dimension := range t.dimensions {
		if i := slices.Index(table.Dimensions, dimension.name); request.Dimensions[i] && dimension.label != "" {
			g.list.add("MAX("+dimension.label+")", labelCell{&g.row.Names[i]})
		}
	}
}

func (g *grouping) addAggregates(terms summands, withTarget bool) {
	add := func(place int, sql string) { g.list.add(sql, valueCell{&g.row.Values[place]}) }
	add(dao.SummaryCount, "COUNT(*)")
	add(dao.SummarySum, "SUM("+terms.value+terms.guard+")")
	add(dao.SummaryMin, "MIN("+terms.value+")")
	add(dao.SummaryMax, "MAX("+terms.value+")")
	if g.weighted {
		add(dao.SummaryWeightedSum, "SUM("+terms.weighted+terms.guard+")")
		add(dao.SummaryWeight, "SUM("+terms.weight+terms.guard+")")
	}
	if withTarget {
		add(dao.SummaryMet, "COUNT(CASE WHEN "+terms.value+" BETWEEN :least AND :most THEN 1 END)")
	}
}

func (g *grouping) run(ctx context.Context, db runner, emit func(*dao.Row) error) error {
	paths, err := g.table.accessPaths(ctx, db, g.metric, g.span)
	if err != nil {
		return err
	}
	values := g.row.Values
	err = db.Query(ctx, g.statement(paths), g.list.each(func() error {
		if g.cutShort {
			g.table.longKeys.Store(true)
			return database.Passed(errLongKey)
		}
		g.row.Time = g.starts[g.stretch]
		if !g.weighted {
			values[dao.SummaryWeightedSum], values[dao.SummaryWeight] = values[dao.SummarySum], values[dao.SummaryCount]
		}
		return database.Passed(emit(g.row))
	}))
	if database.IsOutOfRange(err) {
		return errNoGrouping
	}
	return err
}

// summands is the SQL for what is added up.
type summands struct {
	value    string
	measured string // the condition that there is a value
	weight   string // empty means 1
	weighted string // the value times the weight
	guard    string // follows a term of a sum; see refuseHuge
}

func (t *mappedTable) summands(metric string) (terms summands, possible bool) {
	terms, possible = summands{value: "1", measured: "1 = 1"}, t.engine != database.SQLite
	value, stored := t.valueOf(metric)
	if stored {
		terms.value, possible = t.summable(value)
		terms.measured = t.isFinite(terms.value)
	}
	if t.engine == database.MySQL && (value.typeName == "DOUBLE" || t.weight != column{}) {
		terms.guard = refuseHuge
	}
	if t.weight == (column{}) {
		return terms, possible
	}
	weight, summable := t.summable(t.weight)
	usable := weight + " > 0 AND " + t.isFinite(weight)
	terms.weight = "CASE WHEN " + weight + " IS NULL THEN 1 WHEN " + usable + " THEN " + weight + " ELSE 0 END"
	terms.weighted = terms.value + " * " + terms.weight
	if t.engine == database.PostgreSQL && strings.HasPrefix(value.typeName, "INT") { // whose product could overflow
		terms.weighted = "CAST(" + terms.value + " AS float8) * " + terms.weight
	}
	return terms, possible && summable
}

// summable returns SQL whose numbers are those that reading the column gives, if there is any.
func (t *mappedTable) summable(c column) (sql string, possible bool) {
	switch {
	case t.engine == database.MySQL: // not FLOAT, whose 0.1 it takes for 0.10000000149
		possible = strings.HasSuffix(c.typeName, "INT") && c.typeName != "POINT" || slices.Contains([]string{"DECIMAL", "DOUBLE", "BIT"}, c.typeName)
		return "(" + t.number(c) + ")", possible
	case t.engine == database.SQLite:
		return "", false
	case c.typeName == "FLOAT4":
		return "CAST(" + t.number(c) + " AS float8)", true
	}
	return t.number(c), slices.Contains([]string{"INT2", "INT4", "INT8", "NUMERIC", "FLOAT8", "MONEY", "790", "INTERVAL"}, c.typeName)
}

// isFinite is the condition that a number is neither null, NaN nor infinite.
func (t *mappedTable) isFinite(number string) string {
	if t.engine == database.PostgreSQL { // whose NaN is greater than all numbers
		return number + " BETWEEN -1.7976931348623157e308 AND 1.7976931348623157e308"
	}
	return number + " IS NOT NULL"
}
