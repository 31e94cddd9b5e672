package sqlsource

import (
	"context"
	"database/sql"

	"kpiserver/internal/database"
)

// textKind is how a MySQL column holds text. The zero value is for other engines.
type textKind struct{ charset, collation string }

func (p *probe) mysqlText(ctx context.Context, column column) (textKind, error) {
	var kind textKind
	if p.engine != database.MySQL {
		return kind, nil
	}
	query := "SELECT CHARSET(MAX(" + column.sql + ")), COLLATION(MAX(" + column.sql + ")) FROM " + p.from + " WHERE 1 = 0"
	err := p.session.Query(ctx, p.statement("collation", query), func(row *sql.Rows) error { return row.Scan(&kind.charset, &kind.collation) })
	return kind, err
}

// like returns SQL for a value that can be compared with the column, through
// its index. A bare value cannot be if the column's character set cannot spell
// it, or if a view computes the column under another collation.
func (k textKind) like(value string) string {
	if k.charset == "" || k.charset == "binary" {
		return value
	}
	return "CONVERT(" + value + " USING " + k.charset + ") COLLATE " + k.collation
}

// standalone returns SQL for a column of text that can be compared with any
// literal, though not through an index.
func (p *probe) standalone(c column) string {
	if p.engine == database.MySQL && c.isText() {
		return "CONVERT(" + c.sql + " USING utf8mb4)"
	}
	return c.sql
}
