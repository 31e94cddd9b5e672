package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/text/suggest"
)

// selection builds the query of a table that cannot be mapped as it is.
type selection struct {
	engine database.Engine
	plan   *plan
	cells  []string
	needed bool
}

// of is the SQL for a column of the table, t, or of the one that is joined, j.
func (s *selection) of(c *column) string {
	if c.table == s.plan.table {
		return "t." + s.engine.Quote(c.name)
	}
	return "j." + s.engine.Quote(c.name)
}

// add selects a column under a name, and returns that.
func (s *selection) add(c *column, name string) string {
	if name == c.name && c.table == s.plan.table {
		s.cells = append(s.cells, s.of(c))
		return name
	}
	return s.compute(s.of(c), name)
}

func (s *selection) compute(expression, name string) string {
	s.cells, s.needed = append(s.cells, expression+" AS "+s.engine.Quote(name)), true
	return name
}

// compile makes the plan's mapping, such that it does not clash with earlier
// ones in its entities, nor with any rival in its metrics.
func (p *plan) compile(engine database.Engine, earlier, rivals []*plan) {
	s, m := &selection{engine: engine, plan: p}, &p.mapped
	p.compileTime(s)
	if p.entity != nil {
		p.compileEntity(s, earlier)
	}
	if p.join != nil {
		m.Metric, m.Value = s.add(p.metric, "metric_key"), p.selectValue(s)
	} else if p.metric != nil {
		m.Metric, m.Value = s.add(p.metric, p.metric.name), p.selectValue(s)
	} else {
		for _, value := range p.values {
			m.Metrics = append(m.Metrics, s.add(value, p.metricKey(value, rivals)))
		}
	}
	if !s.needed {
		m.Table = p.table.fullName()
	} else {
		m.Name, m.Query = p.table.fullName(), "SELECT "+strings.Join(s.cells, ", ")+"\nFROM "+p.table.sql(engine)+" t"
	}
	if p.join != nil {
		m.Query += fmt.Sprintf(" JOIN %s j ON %s = %s", p.join.target.table.sql(engine), s.of(p.join.target), s.of(p.join))
	}
	p.noteDurations()
	p.noteBlanks()
	p.noteIndex(engine)
	p.noteUnused()
}

// metricKey names a column for its table if another table has a metric of its name.
func (p *plan) metricKey(value *column, rivals []*plan) string {
	taken := func(key string) bool {
		return slices.ContainsFunc(rivals, func(other *plan) bool { return other != p && other.hasMetric(key) })
	}
	switch table := p.table.fullName(); {
	case !taken(value.name):
		return value.name
	case len(p.plainValues()) == 1 && valueName.MatchString(value.words()) && !taken(table) && p.table.column(table) == nil:
		return table
	default:
		return table + "." + value.name
	}
}

func (p *plan) hasMetric(key string) bool {
	if p.metric != nil {
		return slices.Contains(p.metric.samples, key)
	}
	return slices.ContainsFunc(p.values, func(c *column) bool { return strings.EqualFold(c.name, key) })
}

func (p *plan) selectValue(s *selection) string {
	if len(p.values) == 1 {
		return s.add(p.values[0], p.values[0].name)
	}
	var values []string
	for _, value := range p.values {
		values = append(values, s.of(value))
	}
	return s.compute("COALESCE("+strings.Join(values, ", ")+")", "first_value")
}

func (p *plan) compileTime(s *selection) {
	p.notes = append(p.notes, p.time.timeNotes()...)
	if p.month == nil {
		p.mapped.Time = sqlsource.TimeColumn{Column: s.add(p.time, p.time.name), Format: sqlsource.TimeFormat(p.time.timeFormat)}
		return
	}
	day := "1"
	if p.day != nil {
		day = s.of(p.day)
	}
	date := fmt.Sprintf("%s * 10000 + %s * 100 + %s", s.of(p.time), s.of(p.month), day)
	p.mapped.Time = sqlsource.TimeColumn{Column: s.compute(date, "date_key"), Format: sqlsource.FormatDateKey}
}

// timeNotes say what is unsure about a column of times.
func (c *column) timeNotes() []string {
	var notes []string
	if c.timeByValue {
		notes = append(notes, fmt.Sprintf("The numbers in %s look like times. If they are something else, name another column as time.", c.name))
	}
	clock, _ := database.ParseClock(c.samples[0])
	if c.timeFormat == "datetime" && (!clock.Zoned || zonelessType.MatchString(c.typeName)) {
		notes = append(notes, "Times without an offset are taken as UTC. If they are local, add a zone to time, such as zone: Europe/Berlin.")
	}
	return notes
}

func (p *plan) compileEntity(s *selection, earlier []*plan) {
	if p.crossed != nil {
		p.mapped.Entity = s.compute(p.crossedKey(s.engine, "t"), "entity_key")
		return
	}
	// Shop 1 and product 1 must not become one entity.
	for _, other := range earlier {
		switch {
		case other.entity == nil || other.crossed != nil || !other.entity.numeric || !p.entity.numeric:
		case other.entity.target == p.entity.target && (p.entity.target != nil || other.entity.words() == p.entity.words()):
			p.prefix = other.prefix
			p.selectEntity(s)
			return
		case other.prefix == "":
			p.prefix = strings.ReplaceAll(p.entity.subject(), " ", "-") + "-"
		}
	}
	p.selectEntity(s)
}

func (p *plan) selectEntity(s *selection) {
	switch {
	case p.prefix != "" || p.keepsBlanks():
		p.mapped.Entity = s.compute(p.entityKey(s.engine, s.of(p.entity)), "entity_key")
	case p.entity.table != p.table:
		p.mapped.Entity = s.add(p.entity, "entity_key")
	default:
		p.mapped.Entity = s.add(p.entity, p.entity.name)
	}
}

// subject is "shop" for shop_id.
func (c *column) subject() string {
	return cmp.Or(trimmings.ReplaceAllString(c.words(), ""), c.words())
}

// literal quotes words, which hold only letters, digits, spaces and hyphens.
func literal(words string) string { return "'" + words + "'" }

func prefixed(engine database.Engine, prefix, expression string) string {
	switch {
	case prefix == "":
		return expression
	case engine == database.MySQL:
		return "CONCAT(" + literal(prefix) + ", " + expression + ")"
	}
	return literal(prefix) + " || " + expression
}

// noteIndex warns unless an index leads to a series, and then goes by time.
func (p *plan) noteIndex(engine database.Engine) {
	keys := []*column{p.join, p.metric, p.entity}
	if p.crossed != nil || p.keepsBlanks() {
		keys = keys[:2]
		p.notes = append(p.notes, "The entity is computed, so a plain index cannot find it, and a chart reads every entity's rows in its range.",
			"If that is slow, store the key in a column of its own, and index it with the time.")
	}
	var series []*column
	for _, c := range keys {
		if c != nil && c.table == p.table && !slices.Contains(series, c) {
			series = append(series, c)
		}
	}
	suits := func(i index) bool {
		at := slices.Index(i.columns, p.time)
		return at >= min(len(series), 1) && !slices.ContainsFunc(i.columns[:at], func(c *column) bool { return !slices.Contains(series, c) })
	}
	if p.table.isView || slices.ContainsFunc(p.table.indexes, suits) {
		return
	}
	p.notes = append(p.notes, "Warning: no index leads to the rows of one series by time, so a chart reads more than it needs. If the table is large:",
		fmt.Sprintf("  CREATE INDEX %s ON %s (%s);", engine.Quote(p.table.name+"_series"), p.table.sql(engine), columnList(engine, append(series, p.time)...)))
}

func (p *plan) noteUnused() {
	var empty, others []string
	for _, c := range p.table.columns {
		switch {
		case slices.Contains(p.values, c) || slices.Contains(p.crossed, c) || slices.Contains([]*column{p.time, p.month, p.day, p.metric, p.entity, p.join}, c):
		case c.isEmpty() && !c.isSecret() && !opaqueType.MatchString(c.typeName) && !c.hasClockType():
			empty = append(empty, c.name)
		default:
			others = append(others, c.name)
		}
	}
	if len(empty) > 0 {
		p.notes = append(p.notes, "Empty in the rows that were read: "+suggest.List(empty)+".")
	}
	if len(others) > 0 {
		p.notes = append(p.notes, "Not taken for metrics: "+suggest.List(others)+".")
	}
}
