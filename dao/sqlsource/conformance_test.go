package sqlsource_test

import (
	"slices"
	"strings"
	"testing"

	"kpiserver/dao/sourcetest"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

func TestBuiltInSchemaConforms(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		source := open(t, sqlsource.Config{URL: install(t, engine.NewDatabase(t), sourcetest.Fixture())})
		sourcetest.Run(t, source)
		check(t, source.Check(t.Context()))
	})
}

// foreignTables holds the fixture as another program might: with names that
// need quoting, and keys in a collation that ignores case.
func foreignTables(t *testing.T, engine testdb.Engine) string {
	t.Helper()
	url, data := engine.NewDatabase(t), sourcetest.Fixture()
	key, instant := "TEXT COLLATE NOCASE", "DATETIME"
	switch engine.Engine {
	case database.MySQL:
		key, instant = "VARCHAR(256) COLLATE utf8mb4_unicode_ci", "DATETIME(6)"
	case database.PostgreSQL:
		testdb.Exec(t, url, "CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)")
		key, instant = "text COLLATE loose", "timestamp"
	}
	types := strings.NewReplacer("KEY", key, "INSTANT", instant, "[", engine.Quote("")[:1], "]", engine.Quote("")[:1])
	testdb.Exec(t, url,
		types.Replace("CREATE TABLE [Sensor Log] ([select] KEY, [where?] KEY, [at :from] INSTANT, reading DOUBLE PRECISION, n DECIMAL(6, 2))"),
		types.Replace("CREATE INDEX by_series ON [Sensor Log] ([select], [where?], [at :from])"),
		types.Replace("CREATE TABLE daily (site KEY, day DATE, dates INTEGER)"),
		types.Replace("CREATE TABLE sites (site KEY, title TEXT)"),
		types.Replace("CREATE TABLE tags (id INTEGER, kind KEY, tag KEY, site KEY, title TEXT)"))

	var log, daily, sites, tags [][]any
	for _, m := range slices.Backward(data.Measurements) {
		if m.Metric == "dates" {
			daily = append(daily, []any{m.Entity, engine.StoredTime(m.Time, true), int64(m.Value)})
		} else {
			log = append(log, []any{m.Metric, m.Entity, engine.StoredTime(m.Time, false), m.Value, m.Weight})
		}
	}
	daily = append(daily, []any{"idle", "2020-01-01", nil}, []any{"a", nil, 1}, []any{nil, "2020-01-01", 1})
	for _, entity := range data.Entities {
		if entity.Name != "" {
			sites = append(sites, []any{entity.Key, entity.Name})
		}
	}
	for i, member := range data.Members {
		tags = append(tags, []any{i, member.Group.Classification, member.Group.Key, member.Entity, member.Group.Name})
	}
	db, err := database.Open(t.Context(), url, database.Options{Writable: true})
	check(t, err)
	check(t, db.Session(func(session *database.Session) error {
		for table, rows := range map[string][][]any{"Sensor Log": log, "daily": daily, "sites": sites, "tags": tags} {
			values := database.Argument{Name: "rows", Values: slices.Concat(rows...), Each: "(?" + strings.Repeat(", ?", len(rows[0])-1) + ")"}
			err := session.Exec(t.Context(), engine.Parse("fill", "INSERT INTO "+engine.Quote(table)+" VALUES :rows").Bind(values))
			check(t, err)
		}
		return nil
	}))
	check(t, db.Close())
	return url
}

const foreignMapping = `
tables:
  - {table: Sensor Log, time: "at :from", entity: "where?", metric: select, value: reading, weight: n}
  - {query: "SELECT * FROM daily -- all of it", time: {column: day}, entity: site, metrics: [dates]}
entities: SELECT site, title FROM sites;
groups: SELECT kind, tag, site, title FROM tags ORDER BY id
`

func TestMappedTablesConform(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		source := open(t, sqlsource.Config{URL: foreignTables(t, engine), Mapping: mapping(t, foreignMapping)})
		sourcetest.Run(t, source)
		check(t, source.Check(t.Context()))
	})
}
