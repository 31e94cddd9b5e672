package inspect

import (
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
)

// factQuery builds the SELECT of a fact.
type factQuery struct {
	engine   database.Engine
	joins    []*join // each after its parent
	aliases  map[*join]string
	columns  names
	cells    []string
	computes bool // some cell is more than a column under its own name
}

// compile makes the fact's mapping: of the table itself if that will do, and else of a query.
func (f *fact) compile(engine database.Engine) {
	q := &factQuery{engine: engine, aliases: map[*join]string{}, columns: names{}}
	m := sqlsource.Table{Count: f.count}
	for _, a := range f.amounts { // a metric's column must have its key for a name
		q.columns.claim(a.key)
	}
	m.Time.Column = q.add(f.time, f.time.column.name)
	m.Time.Format = sqlsource.TimeFormat(f.time.column.timeFormat)
	for _, d := range f.dimensions {
		m.Dimensions = append(m.Dimensions, q.addDimension(d))
	}
	for _, a := range f.amounts {
		q.addAmount(f.root, a)
		m.Metrics = append(m.Metrics, a.key)
	}
	if !q.computes && len(q.joins) == 1 {
		m.Table = f.table.fullName()
	} else {
		m.Name = f.table.fullName()
		m.Query = q.text(f.time.join)
	}
	f.mapped = m
	f.used = q.joins
}

// alias joins a table, if that is still to do.
func (q *factQuery) alias(j *join) string {
	if alias, found := q.aliases[j]; found {
		return alias
	}
	if j.parent != nil {
		q.alias(j.parent)
	}
	// One letter is no keyword.
	letter := "t"
	noun := j.table.noun
	if word := noun[strings.LastIndex(noun, " ")+1:]; word != "" && word[0] >= 'a' && word[0] <= 'z' {
		letter = word[:1]
	}
	alias := letter
	if namesakes := filter(q.joins, func(other *join) bool { return q.aliases[other][:1] == letter }); len(namesakes) > 0 {
		alias = fmt.Sprint(letter, len(namesakes)+1)
	}
	q.aliases[j] = alias
	q.joins = append(q.joins, j)
	return alias
}

func (q *factQuery) sql(f field) string { return q.alias(f.join) + "." + q.engine.Quote(f.column.name) }

// add selects a field, and returns the cell's name. A column of the fact's own table keeps the name that it has.
func (q *factQuery) add(f field, name string) string {
	own := f.column.name
	if f.join.parent != nil && name != own || q.columns[strings.ToLower(own)] {
		return q.compute(q.sql(f), q.columns.claim(name))
	}
	q.columns[strings.ToLower(own)] = true
	q.cells = append(q.cells, q.sql(f))
	return own
}

func (q *factQuery) compute(expression, name string) string {
	q.cells = append(q.cells, expression+" AS "+q.engine.Quote(name))
	q.computes = true
	return name
}

func (q *factQuery) addDimension(d *dimension) sqlsource.Dimension {
	name := snake(d.name)
	mapped := sqlsource.Dimension{Column: q.addKey(d.key, name)}
	if mapped.Column != name {
		mapped.Name = name
	}
	if len(d.label) > 0 {
		mapped.Label = q.addLabel(d.label, name+"_name")
	}
	return mapped
}

// addKey selects a dimension's key. A composite one is blank if any part is, as it then refers to nothing.
func (q *factQuery) addKey(key []field, name string) string {
	if len(key) == 1 {
		return q.add(key[0], name)
	}
	parts := q.each(key)
	expression := strings.Join(parts, " || '/' || ")
	if q.engine == database.MySQL {
		expression = "CONCAT(" + strings.Join(parts, ", '/', ") + ")"
	}
	return q.compute(expression, q.columns.claim(name))
}

// addLabel selects a name, of whichever parts a row has.
func (q *factQuery) addLabel(label []field, name string) string {
	if len(label) == 1 {
		return q.add(label[0], name)
	}
	return q.compute("CONCAT_WS(' ', "+strings.Join(q.each(label), ", ")+")", q.columns.claim(name))
}

func (q *factQuery) each(fields []field) []string {
	var cells []string
	for _, f := range fields {
		cells = append(cells, q.sql(f))
	}
	return cells
}

func (q *factQuery) addAmount(root *join, a *amount) {
	switch {
	case a.product != nil:
		q.compute(q.productSQL(root, a.product), a.key)
	case a.key == a.column.name:
		q.cells = append(q.cells, q.sql(field{root, a.column}))
	default:
		q.compute(q.sql(field{root, a.column}), a.key)
	}
}

func (q *factQuery) productSQL(root *join, p *product) string {
	price := q.factor(p.price)
	if q.engine == database.PostgreSQL && strings.Contains(p.price.column.typeName, "int") { // whose product could overflow
		price = "CAST(" + price + " AS numeric)"
	}
	factors := []string{price}
	if p.quantity != nil {
		factors = append(factors, q.factor(field{root, p.quantity}))
	}
	if p.discount != nil {
		share := "COALESCE(" + q.factor(field{root, p.discount}) + ", 0)"
		if p.percent {
			share += " / 100.0"
		}
		factors = append(factors, "(1 - "+share+")")
	}
	return strings.Join(factors, " * ")
}

// factor reads a single-precision float through its text, so that a stored 0.15 stays 0.15.
func (q *factQuery) factor(f field) string {
	switch typeName := f.column.typeName; {
	case q.engine == database.PostgreSQL && typeName == "real":
		return "CAST(CAST(" + q.sql(f) + " AS text) AS numeric)"
	case q.engine == database.PostgreSQL && typeName == "money":
		return "CAST(" + q.sql(f) + " AS numeric)"
	case q.engine == database.MySQL && typeName == "float":
		return "CAST(" + q.sql(f) + " AS CHAR)"
	}
	return q.sql(f)
}

// text gives the query. The way to the time is an inner join, as a row without one is no measurement.
func (q *factQuery) text(timed *join) string {
	var inner []*join
	for j := timed; j != nil; j = j.parent {
		inner = append(inner, j)
	}
	lines := listLines("SELECT ", q.cells)
	for _, j := range q.joins {
		table := j.table.sql(q.engine) + " " + q.aliases[j]
		switch {
		case j.parent == nil:
			lines = append(lines, "FROM "+table)
		case slices.Contains(inner, j):
			lines = append(lines, "JOIN "+table+" ON "+q.condition(j))
		default:
			lines = append(lines, "LEFT JOIN "+table+" ON "+q.condition(j))
		}
	}
	return strings.Join(lines, "\n")
}

func (q *factQuery) condition(j *join) string {
	var pairs []string
	for i, from := range j.via.from {
		pairs = append(pairs, q.sql(field{j, j.via.to[i]})+" = "+q.sql(field{j.parent, from}))
	}
	return strings.Join(pairs, " AND ")
}
