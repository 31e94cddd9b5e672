package store

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// testdata/version1.db is never made again: every later version must open it whole.
func TestVersion1OpensWhole(t *testing.T) {
	bytes, err := os.ReadFile("testdata/version1.db")
	check(t, err)
	path := filepath.Join(t.TempDir(), "copy.db")
	check(t, os.WriteFile(path, bytes, 0o600))
	s, source := open(t, path), openSource(t, path)

	wantEqual(t, contents(t, source), "rain zrh 1969-12-31 1.5", "rain zrh 2020-02-29 3", "rain zrh 2020-02-29 0.1",
		"uptime gva 2020-03-15T14:00:00 99.5 200", "uptime gva 2300-01-01T00:00:00.000001 -1")
	metrics, err := source.Metrics(t.Context())
	check(t, err)
	wantEqual(t, metrics, kpi.Metric{Key: "rain", Name: "Rain", Unit: "mm", Description: "Fell that day", Category: "Weather/Water",
		Rollup: kpi.RuleSum, Combine: kpi.RuleSum, Target: kpi.Target{Min: kpi.BoundAt(0), Max: kpi.BoundAt(20.5)},
		Cadence: kpi.One(kpi.Day), Dates: true, EmptyIsZero: true, DefaultFrom: "latest-1y"}, kpi.Metric{Key: "uptime"})
	entities, err := source.Entities(t.Context())
	check(t, err)
	wantEqual(t, entities, kpi.Entity{Key: "zrh", Name: "Zürich, 東京"}, kpi.Entity{Key: "gva"})
	groups, err := source.Groups(t.Context())
	check(t, err)
	wantEqual(t, groups, kpi.Group{Classification: "region", Key: "north", Name: "The North"},
		kpi.Group{Classification: "kind", Key: "roof"}, kpi.Group{Classification: "kind", Key: "field"})
	members, err := source.Members(t.Context(), "kind")
	check(t, err)
	wantEqual(t, members, dao.Membership{Group: "field", Entity: "gva"}, dao.Membership{Group: "roof", Entity: "zrh"})
	if got := mustImport(t, s, rows("rain zrh 1969-12-31 1.5", "rain gva 2021-01-01 2"), Refuse); got.Added != 1 || got.Unchanged != 1 {
		t.Errorf("an import into it gives %+v", got)
	}
}

func TestNewerSchemaIsRefusedUntouched(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		early := open(t, url)
		testdb.Exec(t, url, "UPDATE kpi_schema SET version = 99", "DROP TABLE kpi_groups")
		_, err := Open(t.Context(), url)
		wantError(t, err, "version 99", "use a newer kpiserver")
		_, err = sqlsource.Open(t.Context(), sqlsource.Config{URL: url})
		wantError(t, err, "version 99", "use a newer kpiserver")
		_, err = early.Import(t.Context(), rows("m a 2020-01-01 1"), ImportOptions{})
		wantError(t, err, "version 99")
		testdb.Exec(t, url, "CREATE TABLE kpi_groups (still_missing INTEGER)")
		wantEqual(t, testdb.Rows(t, url, "SELECT version, (SELECT COUNT(*) FROM kpi_measurements) FROM kpi_schema"), "99|0")
	})
}

func TestMigrationsRunInOrderFromTheInstalledOne(t *testing.T) {
	const next = database.SchemaVersion + 1
	file := func(version int, script string) (string, *fstest.MapFile) {
		return fmt.Sprintf("migrations/%d.sql", version),
			&fstest.MapFile{Data: fmt.Appendf(nil, "%s;\nUPDATE kpi_schema SET version = %d;\n", script, version)}
	}
	later := fstest.MapFS{}
	for i, script := range []string{"ALTER TABLE kpi_entities ADD note TEXT", "UPDATE kpi_entities SET note = 'new'"} {
		name, contents := file(next+i, script)
		later[name] = contents
	}
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s := open(t, url)
		mustImport(t, s, rows("m a 2020-01-01 1"), Refuse)
		check(t, migrate(t.Context(), s.db, later, next+1))
		wantEqual(t, testdb.Rows(t, url, "SELECT entity, note, version FROM kpi_entities, kpi_schema"), fmt.Sprint("a|new|", next+1))
	})
}

// MySQL commits each table of a migration alone.
func TestHalfInstalledSchemaIsCompleted(t *testing.T) {
	url := testdb.MariaDB(t)
	open(t, url)
	testdb.Exec(t, url, "DELETE FROM kpi_schema", "DROP TABLE kpi_measurements")
	mustImport(t, open(t, url), rows("m a 2020-01-01 1"), Refuse)
	wantEqual(t, contents(t, openSource(t, url)), "m a 2020-01-01 1")
}
