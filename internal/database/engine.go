// Package database connects to SQLite, MySQL, MariaDB and PostgreSQL, and is
// the one place that executes, times and reports a statement.
package database

import (
	"strings"
	"unicode/utf8"
)

// Engine is a family of databases that share a driver and a dialect. Its value
// is the suffix of the SQL files that are written for it.
type Engine string

// The engines. MySQL includes MariaDB.
const (
	SQLite     Engine = "sqlite"
	MySQL      Engine = "mysql"
	PostgreSQL Engine = "postgres"
)

// MaxListLength is the most values to bind to one list parameter. From 1,000
// on, MariaDB turns a list into a subquery and may stop using the index.
const MaxListLength = 900

// Quote returns name as an identifier, whatever it holds.
func (e Engine) Quote(name string) string {
	mark := `"`
	if e == MySQL {
		mark = "`"
	}
	return mark + strings.ReplaceAll(name, mark, mark+mark) + mark
}

// IsText reports whether every engine can hold s in a text column.
func IsText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsRune(s, 0)
}
