package inspect

import (
	"context"
	"database/sql"
	"embed"
	"slices"
	"strings"

	"kpiserver/internal/database"
)

//go:embed sql
var files embed.FS

// table is a table or a view.
type table struct {
	schema, name string // schema is empty if the name alone finds it
	noun         string // what one row is: "order detail" for Order Details, "date" for dim_date
	isView       bool
	columns      []*column
	indexes      []index // the primary key first
	rows         int     // up to countedRows
	isLarge      bool    // it has largeRows or more
	columnPrefix string  // the word that starts every column's name, as l does l_quantity; may be empty
	references   []*reference
	referrers    []*table // the other tables that have a reference to it
}

type index struct {
	name    string
	unique  bool
	sorted  bool      // it can give rows in the order of its first column
	columns []*column // nil stands for an expression
}

type column struct {
	table    *table
	name     string
	term     string  // its words, without its table's columnPrefix
	referent string  // what it is the key of: "customer" for customer_id; of other columns, the term
	typeName string  // in lower case
	target   *column // that it refers to, by a foreign key or by its name; may be nil
	foreign  bool    // it is part of a declared foreign key
	profile
}

func (t *table) fullName() string { return strings.TrimPrefix(t.schema+"."+t.name, ".") }

func (t *table) sql(engine database.Engine) string {
	if t.schema == "" {
		return engine.Quote(t.name)
	}
	return engine.Quote(t.schema) + "." + engine.Quote(t.name)
}

// where returns the columns that pass a test.
func (t *table) where(test func(*column) bool) []*column {
	return filter(t.columns, test)
}

// filter returns the items that pass a test, in a new slice.
func filter[T any](items []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) })
}

func (t *table) has(test func(*column) bool) bool { return slices.ContainsFunc(t.columns, test) }

// first returns nil if no column passes.
func (t *table) first(test func(*column) bool) *column {
	if i := slices.IndexFunc(t.columns, test); i >= 0 {
		return t.columns[i]
	}
	return nil
}

func (t *table) column(name string) *column {
	return t.first(func(c *column) bool { return strings.EqualFold(c.name, name) })
}

// key returns the column that tells rows apart by itself, or nil.
func (t *table) key() *column {
	for _, index := range t.indexes {
		if index.unique && len(index.columns) == 1 {
			return index.columns[0]
		}
	}
	return nil
}

// indexedWith reports whether some index has both columns.
func (c *column) indexedWith(other *column) bool {
	return slices.ContainsFunc(c.table.indexes, func(i index) bool { return slices.Contains(i.columns, c) && slices.Contains(i.columns, other) })
}

func readCatalog(ctx context.Context, db *database.DB, views bool) ([]*table, error) {
	var tables []*table
	byName := map[[2]string]*table{}
	keyOf := func(schema, name string) [2]string {
		if db.Engine == database.SQLite { // where a foreign key may spell a name in another case
			name = strings.ToLower(name)
		}
		return [2]string{schema, name}
	}
	err := eachRow(ctx, db, "columns", func(row []string) {
		t := byName[keyOf(row[0], row[1])]
		if t == nil {
			t = &table{schema: row[0], name: row[1], isView: views}
			tables, byName[keyOf(row[0], row[1])] = append(tables, t), t
		}
		t.columns = append(t.columns, &column{table: t, name: row[2], typeName: strings.ToLower(row[3])})
	}, database.Value("views", views))
	if err != nil {
		return nil, err
	}
	err = eachRow(ctx, db, "indexes", func(row []string) {
		t := byName[keyOf(row[0], row[1])]
		if t == nil {
			return
		}
		if len(t.indexes) == 0 || t.indexes[len(t.indexes)-1].name != row[2] {
			t.indexes = append(t.indexes, index{name: row[2], unique: row[3] == "1", sorted: row[5] == "1"})
		}
		last := &t.indexes[len(t.indexes)-1]
		last.columns = append(last.columns, t.column(row[4]))
	})
	if err != nil {
		return nil, err
	}
	for _, t := range tables {
		t.readNames()
	}
	find := func(schema, name string) *table { return byName[keyOf(schema, name)] }
	return tables, readForeignKeys(ctx, db, find)
}

func eachRow(ctx context.Context, db *database.DB, name string, use func([]string), arguments ...database.Argument) error {
	query, err := db.Engine.Load(files, name)
	if err != nil {
		return err
	}
	return eachRowOf(ctx, db, query.Bind(arguments...), use)
}

func eachRowOf(ctx context.Context, db *database.DB, statement database.Statement, use func([]string)) error {
	return db.Query(ctx, statement, func(row *sql.Rows) error {
		cells, err := database.ScanTexts(row)
		if err == nil {
			use(cells)
		}
		return err
	})
}

// linkByName lets a column with no foreign key refer to a like-named one:
// station to stations.station, and station_id to stations.id.
func linkByName(tables []*table) {
	for _, t := range tables {
		for _, c := range t.where(func(c *column) bool { return c.target == nil && c.couldBeKey() && !genericName.MatchString(c.words()) }) {
			c.target = best(candidateTargets(c, tables), func(target *column) int {
				return points(2, stem(target.table.name) == stem(c.name)) + points(1, target == target.table.key())
			})
		}
	}
}

func candidateTargets(c *column, tables []*table) []*column {
	var targets []*column
	for _, other := range tables {
		named := stem(other.name) == stem(c.name)
		if other == c.table || c.isUnique() && !named {
			continue
		}
		targets = append(targets, other.where(func(target *column) bool {
			alike := target.words() == c.words() || named && genericName.MatchString(target.words())
			// In a small table, any column can be unique by chance.
			return alike && target.couldBeKey() && target.isUnique() && (named || target == other.key() || target == other.columns[0]) && target.holdsMostOf(c)
		})...)
	}
	return targets
}

// best returns the first of the candidates with the highest score, or nil.
func best[T any](candidates []*T, score func(*T) int) *T {
	if len(candidates) == 0 {
		return nil
	}
	return slices.MaxFunc(candidates, func(a, b *T) int { return score(a) - score(b) })
}

func points(worth int, earned bool) int {
	if earned {
		return worth
	}
	return 0
}
