// Package tabletest holds the answers about tables of rows to the database's own
// GROUP BY, on every engine and by every way that a table can be read.
package tabletest
