package database

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Query is named SQL whose parameters are written as :name.
type Query struct {
	Name   string
	engine Engine
	pieces []string // SQL and the names of parameters, in turn
}

// Each pattern matches a parameter, or something in which a colon starts none.
const commonTokens = `--[^\n]*|/\*(?s:.*?)\*/|::+\w*|:[a-z_]+\b|\w+`

var (
	sqliteTokens   = regexp.MustCompile("'[^']*'|\"[^\"]*\"|`[^`]*`|\\[[^\\]]*\\]|" + commonTokens)
	mysqlTokens    = regexp.MustCompile(`(?s:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|#[^\n]*|` + "`[^`]*`|" + commonTokens)
	postgresTokens = regexp.MustCompile(`(?s:[eE]'(?:[^'\\]|\\.)*'|\$\w*\$.*?\$\w*\$)|'[^']*'|"[^"]*"|` + commonTokens)
	commentLines   = regexp.MustCompile(`(?m)^\s*--.*\n`)
)

// Parse finds the parameters in text. Unlike the named queries of sqlx, it
// leaves casts, strings, quoted names and comments alone.
func (e Engine) Parse(name, text string) Query {
	tokens := sqliteTokens
	switch e {
	case MySQL:
		tokens = mysqlTokens
	case PostgreSQL:
		tokens = postgresTokens
	}
	text = strings.TrimRight(strings.TrimSpace(text), ";")
	query, done := Query{Name: name, engine: e}, 0
	for _, token := range tokens.FindAllStringIndex(text, -1) {
		if start, end := token[0], token[1]; text[start] == ':' && text[start+1] != ':' {
			query.pieces = append(query.pieces, text[done:start], text[start+1:end])
			done = end
		}
	}
	query.pieces = append(query.pieces, text[done:])
	return query
}

// Read returns the SQL in NAME.ENGINE.sql, or else in NAME.sql, without its
// lines of comment.
func (e Engine) Read(files fs.FS, name string) (string, error) {
	text, err := fs.ReadFile(files, name+"."+string(e)+".sql")
	if errors.Is(err, fs.ErrNotExist) {
		text, err = fs.ReadFile(files, name+".sql")
	}
	return commentLines.ReplaceAllString(strings.ReplaceAll(string(text), "\r\n", "\n"), ""), err
}

// Load parses the query that Read finds in the folder sql.
func (e Engine) Load(files fs.FS, name string) (Query, error) {
	text, err := e.Read(files, "sql/"+name)
	return e.Parse(name, text), err
}

// Parameters returns the name of each parameter, as often as it is used.
func (q Query) Parameters() []string {
	var names []string
	for i := 1; i < len(q.pieces); i += 2 {
		names = append(names, q.pieces[i])
	}
	return names
}

// Uses reports whether the query has the named parameter.
func (q Query) Uses(parameter string) bool { return slices.Contains(q.Parameters(), parameter) }

// Argument gives a parameter its values, which are always bound.
type Argument struct {
	Name   string
	Values []any
	// Each is the SQL that is repeated, with commas between, until its question
	// marks have taken all the values: "(?, ?)" gives rows. Empty means "?".
	Each string
}

// Value is the argument of a parameter that takes one value.
func Value(name string, value any) Argument { return Argument{Name: name, Values: []any{value}} }

// List is the argument of a parameter that takes 1 to [MaxListLength] values.
func List[T any](name string, values []T) Argument {
	list := Argument{Name: name, Values: make([]any, len(values))}
	for i, value := range values {
		list.Values[i] = value
	}
	return list
}

// Statement is a query with its values, ready to run.
type Statement struct {
	Name     string
	Metric   string // what it is about, for reports
	SQL      string
	Values   []any
	Bulk     bool // reads measurements, so it leaves a connection free for small statements
	Repeated bool // stays prepared until the session ends, so it carries no trace key
}

// Bind gives the query's parameters their values. Arguments that it does not
// use are left out, and a :name without an argument stays as it was written.
func (q Query) Bind(arguments ...Argument) Statement {
	var text strings.Builder
	var values []any
	for i, piece := range q.pieces {
		found := slices.IndexFunc(arguments, func(a Argument) bool { return a.Name == piece })
		switch {
		case i%2 == 0:
			text.WriteString(piece)
		case found < 0:
			text.WriteString(":" + piece)
		default:
			q.engine.writePlaceholders(&text, arguments[found], len(values))
			values = append(values, arguments[found].Values...)
		}
	}
	return Statement{Name: q.Name, SQL: text.String(), Values: values}
}

func (e Engine) writePlaceholders(text *strings.Builder, argument Argument, before int) {
	each := argument.Each
	if each == "" {
		each = "?"
	}
	for written := 0; written < len(argument.Values); {
		if written > 0 {
			text.WriteString(", ")
		}
		for i := range len(each) {
			if each[i] == '?' {
				written++
				if e == PostgreSQL {
					text.WriteString("$" + strconv.Itoa(before+written))
					continue
				}
			}
			text.WriteByte(each[i])
		}
	}
}

// describeValues gives a statement's values as text, with the middle of a long
// list left out.
func describeValues(values []any) []string {
	const head, tail = 8, 4
	var texts []string
	for i := 0; i < len(values); i++ {
		if skipped := len(values) - head - tail; i == head && skipped > 1 {
			texts = append(texts, fmt.Sprintf("… %d more", skipped))
			i += skipped
		}
		texts = append(texts, AsText(values[i]))
	}
	return texts
}
