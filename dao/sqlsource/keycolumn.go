package sqlsource

import (
	"context"
	"regexp"
	"strconv"
	"strings"

	"kpiserver/internal/database"
)

// keyKind is what a column of keys can be compared with.
type keyKind int

const (
	textKeys keyKind = iota
	integerKeys
	uuidKeys
	looseKeys // SQLite may hold a key as text or as a number
)

// keyColumn is a column of metric or entity keys. A condition on it leaves
// the column bare, for its index; byte-exact equality is a second step. The
// zero value suits the built-in schema.
type keyColumn struct {
	kind  keyKind
	each  string // the SQL around each value; see [database.Argument.Each]
	match string // the SQL to compare with values
	read  string // the SQL that gives the key
	exact string // the same, equal only where the bytes are; may be match itself
}

var uuidPattern = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// values returns what the column may hold for key: nothing if it cannot hold it.
func (c keyColumn) values(key string) []any {
	if key == "" || !database.IsText(key) || c.kind == uuidKeys && !uuidPattern.MatchString(key) {
		return nil
	}
	if c.kind == textKeys || c.kind == uuidKeys {
		return []any{key}
	}
	var values []any
	if c.kind == looseKeys {
		values = append(values, key)
	}
	if whole, err := strconv.ParseInt(key, 10, 64); err == nil && strconv.FormatInt(whole, 10) == key {
		return append(values, whole)
	}
	if fractional, err := strconv.ParseFloat(key, 64); err == nil && c.kind == looseKeys {
		return append(values, fractional)
	}
	return values
}

func (c keyColumn) argument(name string, keys ...string) database.Argument {
	argument := database.Argument{Name: name, Each: c.each}
	for _, key := range keys {
		argument.Values = append(argument.Values, c.values(key)...)
	}
	return argument
}

// is returns the condition that the key is byte for byte that of a parameter.
func (c keyColumn) is(parameter string) string {
	condition := c.match + " IN (:" + parameter + ")"
	if c.exact != c.match {
		condition += " AND " + c.exact + " = :" + parameter + "_key"
	}
	return condition
}

func (p *probe) keyColumn(ctx context.Context, column column) (keyColumn, error) {
	name, kind := column.sql, column.typeName
	keys := keyColumn{match: name, read: name, exact: name}
	switch p.engine {
	case database.SQLite:
		keys.exact = name + " COLLATE BINARY"
		if !column.isText() {
			keys.kind, keys.read = looseKeys, "CAST("+name+" AS TEXT)"
			keys.exact = keys.read + " COLLATE BINARY"
		}
	case database.PostgreSQL:
		keys.read = "CAST(" + name + " AS text)"
		switch {
		case strings.HasPrefix(kind, "INT") && kind != "INTERVAL":
			return keyColumn{kind: integerKeys, each: "CAST(? AS bigint)", match: name, read: name, exact: name}, nil
		case kind == "UUID":
			keys.kind = uuidKeys
		case !column.isText(): // an enum, say, refuses to be compared with a key that it lacks
			keys.match = keys.read
		}
		keys.exact = keys.read + ` COLLATE "C"`
	case database.MySQL:
		return p.mysqlKeyColumn(ctx, column, keys)
	}
	return keys, nil
}

func (p *probe) mysqlKeyColumn(ctx context.Context, column column, keys keyColumn) (keyColumn, error) {
	// An unsigned BIGINT may not fit an int64, so it is compared as text below.
	if strings.HasSuffix(column.typeName, "INT") && column.typeName != "UNSIGNED BIGINT" {
		keys.kind = integerKeys
		return keys, nil
	}
	if column.typeName == "BIT" { // whose bytes are no text
		number := "(" + p.number(column) + ")"
		return keyColumn{kind: integerKeys, match: number, read: number, exact: number}, nil
	}
	text, err := p.mysqlText(ctx, column)
	if err != nil || strings.HasSuffix(column.typeName, "BINARY") {
		return keys, err
	}
	keys.exact = "CAST(CONVERT(" + column.sql + " USING utf8mb4) AS BINARY)"
	keys.each = text.like("?")
	if text.charset == "binary" { // numbers, which may be padded with zeros
		keys.read = keys.exact
	}
	return keys, nil
}
