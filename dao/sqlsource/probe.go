package sqlsource

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"kpiserver/internal/database"
	"kpiserver/internal/text/suggest"
)

// probe finds out what a mapped table's columns hold.
type probe struct {
	session *database.Session
	engine  database.Engine
	source  string
	label   string
	from    string // the SQL after FROM
	columns []*sql.ColumnType
}

// column is one column of a mapped table.
type column struct {
	sql      string // its name, quoted
	typeName string // in capitals, as the driver gives it; may be empty in SQLite
}

func (c column) isText() bool {
	return strings.Contains(c.typeName, "CHAR") || strings.Contains(c.typeName, "TEXT") || c.typeName == "CLOB"
}

func newProbe(ctx context.Context, session *database.Session, db *database.DB, table Table, label string) (*probe, error) {
	p := &probe{session: session, engine: db.Engine, source: db.Name, label: label}
	// The line break ends any comment.
	candidates := []string{"(" + strings.TrimRight(strings.TrimSpace(table.Query), ";") + "\n) mapped"}
	if table.Table != "" {
		candidates = []string{db.Engine.Quote(table.Table)}
		if schema, name, found := strings.Cut(table.Table, "."); found { // though a table's own name can hold a dot
			candidates = slices.Insert(candidates, 0, db.Engine.Quote(schema)+"."+db.Engine.Quote(name))
		}
	}
	var failures []error
	for _, p.from = range candidates {
		var err error
		p.columns, err = session.Columns(ctx, p.statement("columns", "SELECT * FROM "+p.from+" WHERE 1 = 0"))
		if err == nil {
			return p, nil
		}
		failures = append(failures, err)
	}
	return nil, failures[0]
}

func (p *probe) isQuery() bool { return strings.HasPrefix(p.from, "(") }

func (p *probe) query(name, text string) database.Query {
	return p.engine.Parse(p.label+"."+name, text)
}

func (p *probe) statement(name, text string) database.Statement { return p.query(name, text).Bind() }

// fault names the source, the table and the setting.
func (p *probe) fault(setting string, err error) error {
	return fmt.Errorf("%s: table %s: %s: %w", p.source, p.label, setting, err)
}

// column finds a column by name, in any case if none has exactly that name.
func (p *probe) column(setting, name string) (column, error) {
	var names []string
	for _, column := range p.columns {
		names = append(names, column.Name())
	}
	i := slices.Index(names, name)
	if i < 0 {
		i = slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	}
	if i < 0 {
		return column{}, p.fault(setting, fmt.Errorf("there is no column %q; %s", name, choices(name, names)))
	}
	return column{sql: p.engine.Quote(names[i]), typeName: strings.ToUpper(p.columns[i].DatabaseTypeName())}, nil
}

func choices(wrong string, names []string) string {
	if nearest, found := suggest.Nearest(wrong, slices.Values(names)); found {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "use one of " + suggest.List(names)
}

// mappedTime is a table's column of times, as SQL.
type mappedTime struct {
	timeColumn
	compare string // for conditions and order
	read    string
	text    textKind // if it holds text
	// irregular says that the text does not sort by time, so that MIN and MAX are of no use.
	irregular bool
}

func (p *probe) timeColumn(ctx context.Context, given TimeColumn) (mappedTime, error) {
	column, err := p.column("time", given.Column)
	if err != nil {
		return mappedTime{}, err
	}
	t := mappedTime{timeColumn: timeColumn{engine: p.engine, format: given.Format}, compare: column.sql, read: column.sql}
	if p.engine == database.SQLite { // or the driver would parse a DATETIME, slowly and without saying if it has an offset
		t.read = "+" + column.sql
	}
	if given.Zone != "" && given.Zone != "UTC" {
		t.zone, err = time.LoadLocation(given.Zone)
		if err != nil {
			return mappedTime{}, err
		}
	}
	var samples []any
	t.storage = ownStorage(p.engine, column.typeName)
	if t.storage == builtIn {
		samples, err = p.sampleTimes(ctx, t.read)
		if err != nil {
			return mappedTime{}, err
		}
	}
	if column.isText() {
		t.text, err = p.mysqlText(ctx, column)
		if err != nil {
			return mappedTime{}, err
		}
	}
	if err := t.settle(column, samples); err != nil {
		return mappedTime{}, p.fault("time: column "+column.sql, err)
	}
	return t, nil
}

// ownStorage gives builtIn for a type that is not made for times.
func ownStorage(engine database.Engine, typeName string) storage {
	switch {
	case engine == database.SQLite:
		return builtIn
	case typeName == "DATE":
		return ownDate
	case typeName == "TIMESTAMPTZ", typeName == "TIMESTAMP" && engine == database.MySQL:
		return ownInstant
	case typeName == "TIMESTAMP", typeName == "DATETIME":
		return wallClock
	}
	return builtIn
}

func (p *probe) sampleTimes(ctx context.Context, read string) ([]any, error) {
	var samples []any
	query := "SELECT " + read + " FROM " + p.from + " WHERE " + read + " IS NOT NULL LIMIT 200"
	err := p.session.Query(ctx, p.statement("first_times", query), func(row *sql.Rows) error {
		var value any
		err := row.Scan(&value)
		if !database.IsEmpty(value) {
			samples = append(samples, value)
		}
		return err
	})
	return samples, err
}

// settle decides what the configuration left open, and tries the result on samples.
func (t *mappedTime) settle(column column, samples []any) error {
	if t.storage != builtIn {
		if t.format.isNumber() || t.format == FormatMonth {
			return fmt.Errorf("it is a %s, so leave out the format %s", column.typeName, t.format)
		}
		t.dates = t.format == FormatDate || t.format == "" && t.storage == ownDate
		return nil
	}
	if t.format == "" {
		var err error
		t.guessed = true
		t.format, err = guessFormat(column, samples)
		if err != nil {
			return err
		}
	}
	t.dates = t.format != FormatDateTime && t.format.nanoseconds() == 0
	if t.format.isNumber() {
		t.settleNumber(column, samples)
	} else {
		t.settleText(samples)
	}
	cell := timeCell{column: &t.timeColumn}
	for _, sample := range samples {
		if err := cell.Scan(sample); err != nil {
			return fmt.Errorf("%w; or convert it in a query", err)
		}
	}
	return nil
}

var monthPattern = regexp.MustCompile(`^\d{4}[-/]\d\d *$`)

func guessFormat(column column, samples []any) (TimeFormat, error) {
	if format := database.GuessTimeFormat(samples); format != "" {
		return TimeFormat(format), nil
	}
	switch {
	case column.typeName == "YEAR":
		return FormatYear, nil
	case len(samples) > 0 && monthPattern.MatchString(database.AsText(samples[0])): // the others are tried later
		return FormatMonth, nil
	case len(samples) > 0:
		return "", fmt.Errorf("cannot tell what time %.40q is; give a format (%s), or convert it in a query",
			database.AsText(samples[0]), formatNames)
	case column.typeName == "DATE":
		return FormatDate, nil
	case column.isText() || strings.Contains(column.typeName, "TIME"):
		return FormatDateTime, nil
	}
	return "", errors.New("it has no rows to tell its format by; give one of " + formatNames)
}

func (t *mappedTime) settleNumber(column column, samples []any) {
	t.storage = number
	if t.engine == database.PostgreSQL { // or a bound would have to fit the column's type
		t.cast = "CAST(? AS bigint)"
	}
	isString := func(sample any) bool { _, ok := sample.(string); return ok }
	switch {
	case column.typeName == "YEAR": // which would take a bound of 0 to 99 for another year
		t.compare = column.sql + " + 0"
	case column.isText(), t.engine == database.SQLite && slices.ContainsFunc(samples, isString): // digits do not sort as numbers
		t.compare = "CAST(NULLIF(" + column.sql + ", " + t.text.like("''") + ") AS DECIMAL(30, 6))"
	default:
		return
	}
	t.read = t.compare
}

func (t *mappedTime) settleText(samples []any) {
	t.cast = t.text.like("?")
	if t.format == FormatMonth {
		t.storage, t.slashes = monthText, len(samples) > 0 && strings.Contains(database.AsText(samples[0]), "/")
		return
	}
	t.storage = isoText
	spellings := map[string]bool{}
	for _, sample := range samples {
		text := database.AsText(sample)
		clock, _ := database.ParseClock(text)
		t.slashes = t.slashes || strings.Contains(text, "/")
		t.irregular = t.irregular || clock.Offset != 0
		if len(text) > len(time.DateOnly) {
			spellings[fmt.Sprint(text[len(time.DateOnly)], clock.Zoned)] = true
		}
	}
	t.irregular = !t.dates && (t.irregular || len(spellings) > 1)
}
