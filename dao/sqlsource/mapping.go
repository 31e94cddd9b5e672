package sqlsource

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"go.yaml.in/yaml/v4"

	"kpiserver/internal/database"
)

// Mapping says how to read existing tables. docs/databases.md has examples.
type Mapping struct {
	Tables   []Table `yaml:"tables"`   // none means the built-in schema
	Entities string  `yaml:"entities"` // SQL that gives key and name
	Groups   string  `yaml:"groups"`   // SQL that gives classification, group, entity and, if it likes, the group's name
	Queries  Queries `yaml:"queries"`
}

// Table maps the columns of a table, a view or a query. A wide one has
// Metrics; a long one has Metric and Value.
type Table struct {
	Table   string     `yaml:"table"` // may start with a schema and a dot
	Query   string     `yaml:"query"` // a SELECT, in place of Table
	Name    string     `yaml:"name"`  // for reports, and the one entity's key if Entity is empty; empty means Table
	Time    TimeColumn `yaml:"time"`
	Entity  string     `yaml:"entity"`  // the column of entity keys
	Metrics []string   `yaml:"metrics"` // columns of values, each a metric of its name
	Metric  string     `yaml:"metric"`  // the column of metric keys
	Value   string     `yaml:"value"`   // the column of values
	Weight  string     `yaml:"weight"`  // the column of weights; empty means 1

	Dimensions []Dimension `yaml:"dimensions"`
	Count      string      `yaml:"count"` // the key of a metric that counts the rows; Metrics may then be left out
}

// Dimension is a column of labels that belong to the row. In YAML, its name alone will do.
type Dimension struct {
	Column string `yaml:"column"`
	Name   string `yaml:"name"`  // of the classification; empty means Column
	Label  string `yaml:"label"` // the column of the groups' names; empty means their keys
}

// TimeColumn says how a column holds times. In YAML, its name alone will do.
type TimeColumn struct {
	Column string     `yaml:"column"`
	Format TimeFormat `yaml:"format"` // empty means what the column's type and first rows show
	Zone   string     `yaml:"zone"`   // an IANA zone, for times that have no offset; empty means UTC
}

// TimeFormat is what the values in a column of times mean.
type TimeFormat string

// The formats. The first two are for a database's own types and for ISO 8601
// text, the third for text, and the rest for numbers.
const (
	FormatDateTime  TimeFormat = "datetime" // instants
	FormatDate      TimeFormat = "date"     // calendar dates; a time of day is dropped
	FormatMonth     TimeFormat = "month"    // 2020-03 is the date 2020-03-01
	FormatUnix      TimeFormat = "unix"     // seconds since 1970, whole or not
	FormatUnixMilli TimeFormat = "unix_ms"
	FormatUnixMicro TimeFormat = "unix_us"
	FormatUnixNano  TimeFormat = "unix_ns"
	FormatYear      TimeFormat = "year"     // 2020 is the date 2020-01-01
	FormatMonthKey  TimeFormat = "yyyymm"   // 202003 is the date 2020-03-01
	FormatDateKey   TimeFormat = "yyyymmdd" // 20200315
)

const formatNames = "datetime, date, month, unix, unix_ms, unix_us, unix_ns, year, yyyymm or yyyymmdd"

// Queries replace the named queries with SQL or calls of stored procedures.
// Parameters are written as :name, and a query may leave any of them out.
type Queries struct {
	Metrics      string `yaml:"metrics"`      // gives key, and settings named as in kpi_metrics
	Entities     string `yaml:"entities"`     // gives key[, name]
	Groups       string `yaml:"groups"`       // gives classification, key[, name]
	Members      string `yaml:"members"`      // takes :classification; gives group, entity
	Extents      string `yaml:"extents"`      // takes :metric; gives entity, first time, last time
	NewestTimes  string `yaml:"newest_times"` // takes :metric, :entity, :limit; gives time
	Measurements string `yaml:"measurements"` // takes :metric, :entities or :entity, :from, :to; gives entity, time, value[, weight]
	Version      string `yaml:"version"`      // gives one row, which changes whenever the data does
}

// UnmarshalYAML reads a column's name, or a mapping with known keys only.
func (c *TimeColumn) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return node.Decode(&c.Column)
	}
	if err := checkKeys(node, "time", "column", "format", "zone"); err != nil {
		return err
	}
	type plain TimeColumn
	return node.Decode((*plain)(c))
}

// UnmarshalYAML reads a column's name, or a mapping with known keys only.
func (d *Dimension) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return node.Decode(&d.Column)
	}
	if err := checkKeys(node, "a dimension", "column", "name", "label"); err != nil {
		return err
	}
	type plain Dimension
	return node.Decode((*plain)(d))
}

func checkKeys(node *yaml.Node, owner string, known ...string) error {
	for pair := range slices.Chunk(node.Content, 2) {
		if key := pair[0]; !slices.Contains(known, key.Value) {
			return fmt.Errorf("line %d: %s has no key %q; %s", key.Line, owner, key.Value, choices(key.Value, known))
		}
	}
	return nil
}

// Validate reports the first mistake that shows without a database.
func (m Mapping) Validate() error {
	for i, table := range m.Tables {
		if err := table.validate(); err != nil {
			return fmt.Errorf("tables: %s: %w", table.label(i), err)
		}
		if m.Queries.Measurements != "" && (len(table.Dimensions) > 0 || table.Count != "") {
			return fmt.Errorf("tables: %s: dimensions and count need the table's own rows, which queries.measurements replaces; "+
				"give the table a source of its own", table.label(i))
		}
	}
	return m.Queries.validate()
}

func (q Queries) validate() error {
	for _, query := range []struct {
		name, text string
		parameters []string
	}{
		{"members", q.Members, []string{"classification"}},
		{"extents", q.Extents, []string{"metric", "entities", "entity"}},
		{"newest_times", q.NewestTimes, []string{"metric", "entity", "limit"}},
		{"measurements", q.Measurements, []string{"metric", "entities", "entity", "from", "to"}},
	} {
		// Only what is a parameter in every dialect is sure to be one.
		parameters := database.SQLite.Parse("", query.text).Parameters()
		for _, name := range parameters {
			if !slices.Contains(query.parameters, name) && database.MySQL.Parse("", query.text).Uses(name) && database.PostgreSQL.Parse("", query.text).Uses(name) {
				return fmt.Errorf("queries: %s has no parameter :%s; %s", query.name, name, choices(name, query.parameters))
			}
		}
	}
	return nil
}

// label names the table at index i of a mapping.
func (t Table) label(i int) string { return cmp.Or(t.Name, t.Table, fmt.Sprint("query", i+1)) }

func (t Table) validate() error {
	switch long := t.Metric != "" || t.Value != ""; {
	case (t.Table == "") == (t.Query == ""):
		return errors.New("give either table or query")
	case t.Time.Column == "":
		return errors.New("give time, the column that says when each row was measured")
	case long && (len(t.Metrics) > 0 || t.Metric == "" || t.Value == ""), !long && len(t.Metrics) == 0 && t.Count == "":
		return errors.New("give either metrics, a list of columns, or both metric and value; or count, to count the rows")
	case slices.Contains(t.Metrics, t.Count) && t.Count != "":
		return fmt.Errorf("count is %q, and so is one of metrics; give count another name", t.Count)
	case len(setOf(t.Metrics)) < len(t.Metrics), slices.Contains(t.Metrics, ""):
		return errors.New("metrics has an empty or a repeated column")
	}
	if format := t.Time.Format; format != "" && format != FormatDateTime && format != FormatDate && format != FormatMonth && !format.isNumber() {
		return fmt.Errorf("time has the format %q; use %s", format, formatNames)
	}
	if _, err := time.LoadLocation(t.Time.Zone); err != nil {
		return fmt.Errorf("time has the zone %q; use an IANA name such as Europe/Berlin", t.Time.Zone)
	}
	return validateDimensions(t.Dimensions)
}

func validateDimensions(dimensions []Dimension) error {
	seen := map[string]bool{}
	for _, dimension := range dimensions {
		switch {
		case dimension.Column == "":
			return errors.New("dimensions has one without a column")
		case seen[dimension.name()]:
			return fmt.Errorf("dimensions has two that are named %q; give one another name", dimension.name())
		}
		seen[dimension.name()] = true
	}
	return nil
}

func (d Dimension) name() string { return cmp.Or(d.Name, d.Column) }

// statements returns all the SQL that the user wrote, and the names of the tables that are read.
func (m Mapping) statements() []string {
	own := m.Queries
	all := []string{m.Entities, m.Groups, own.Metrics, own.Entities, own.Groups, own.Members, own.Extents, own.NewestTimes, own.Measurements}
	for _, table := range m.Tables {
		all = append(all, table.Table, table.Query)
	}
	if len(m.Tables) == 0 {
		all = append(all, builtInTables)
	}
	return all
}
