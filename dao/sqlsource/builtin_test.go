package sqlsource_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/dao/sourcetest"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func metricsOf(t *testing.T, source *sqlsource.Source) []kpi.Metric {
	t.Helper()
	metrics, err := source.Metrics(t.Context())
	check(t, err)
	return slices.SortedFunc(slices.Values(metrics), func(a, b kpi.Metric) int { return strings.Compare(a.Key, b.Key) })
}

func entitiesOf(t *testing.T, source *sqlsource.Source) []string {
	t.Helper()
	entities, err := source.Entities(t.Context())
	check(t, err)
	var texts []string
	for _, entity := range entities {
		texts = append(texts, strings.TrimSuffix(entity.Key+"="+entity.Name, "="))
	}
	slices.Sort(texts)
	return texts
}

func TestACollectorsRowsShowByThemselves(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := install(t, engine.NewDatabase(t), sourcetest.Data{})
		source := open(t, sqlsource.Config{URL: url})
		wantEqual(t, metricsOf(t, source))
		infinite := map[database.Engine]string{database.SQLite: "9e999", database.MySQL: "NULL", database.PostgreSQL: "'Infinity'"}[engine.Engine]
		notANumber := map[database.Engine]string{database.SQLite: "-9e999", database.MySQL: "NULL", database.PostgreSQL: "'NaN'"}[engine.Engine]
		testdb.Exec(t, url,
			"INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('load', 'web1', '2020-01-02 10:00:00.25', 0.5)",
			fmt.Sprintf(`INSERT INTO kpi_measurements (metric, entity, time, value, weight) VALUES
				('load', 'web1', '2020-01-01', NULL, 1), ('load', 'web1', '2020-01-01 01:00:00', %s, 1), ('load', 'web1', '2020-01-09', %s, 1),
				('load', 'web1', '2020-01-03', 2, NULL), ('load', 'web1', '2020-01-04', 3, -2), ('load', 'web2', '2020-01-04', NULL, 1)`, infinite, notANumber),
			"INSERT INTO kpi_group_members VALUES ('rack', 'r1', 'web3')")

		wantEqual(t, metricsOf(t, source), kpi.Metric{Key: "load"})
		wantEqual(t, entitiesOf(t, source), "web1", "web2", "web3")
		groups, err := source.Groups(t.Context())
		check(t, err)
		wantEqual(t, groups, kpi.Group{Classification: "rack", Key: "r1"})
		wantEqual(t, read(t, source, "load", database.AllTime(), "web1", "web2"), "web1 2020-01-02 10:00:00.25 0.5", "web1 2020-01-03 2", "web1 2020-01-04 3x0")
		wantEqual(t, extents(t, source, "load"), "web1 2020-01-02 10:00:00.25..2020-01-04")
		wantEqual(t, extents(t, source, "load", "web1", "web2"), "web1 2020-01-02 10:00:00.25..2020-01-04")
		newest, err := source.NewestTimes(t.Context(), "load", "web1", 1)
		check(t, err)
		wantEqual(t, newest, at(t, "2020-01-04"))
	})
}

func TestSQLiteRefusesTimesThatWouldSortWrongly(t *testing.T) {
	db, err := database.Open(t.Context(), install(t, testdb.SQLite(t), sourcetest.Data{}), database.Options{Writable: true})
	check(t, err)
	insert := func(time string) error {
		return db.Session(func(session *database.Session) error {
			return session.Do(t.Context(), "test", "INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('m', 'a', "+time+", 1)")
		})
	}
	for _, time := range []string{"'0001-01-01'", "'0300-03-01'", "'9999-12-31 23:59:59.999999'", "'2020-02-29 00:00:00.5'", "datetime()", "strftime('%Y-%m-%d %H:%M:%f')"} {
		check(t, insert(time))
	}
	for _, time := range []string{"1584280800", "2458923.5", "''", "'0000-01-01'", "'2020-3-5'", "'15/03/2020'", "'2021-02-29'", "'2020-03-15 14:00'", "'2020-03-15 24:00:00'",
		"'2020-03-15T14:00:00'", "'2020-03-15 14:00:00Z'", "'2020-03-15 14:00:00+02:00'", "'2020-03-15 14:00:00.'", "'2020-03-15 14:00:00.1234567'", "'2020-03-15 14:00:00.1Z'"} {
		wantError(t, insert(time), "time is YYYY-MM-DD[ HH:MM:SS[.ffffff]] in UTC")
	}
	check(t, db.Close())
}

func TestABadSettingTakesNothingElseDown(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := install(t, engine.NewDatabase(t), sourcetest.Data{})
		testdb.Exec(t, url, `INSERT INTO kpi_metrics (metric, unit, rollup, cadence, target_min, target_max) VALUES
			('bad', 'mm', 'avg', 'often', 5, 1), ('good', 'mm', 'SUM', '15m', 1, 5)`)
		source := open(t, sqlsource.Config{Name: "plant", URL: url})
		wantEqual(t, metricsOf(t, source), kpi.Metric{Key: "bad", Unit: "mm"}, kpi.Metric{Key: "good", Unit: "mm", Rollup: kpi.RuleSum,
			Cadence: kpi.Period{Count: 15, Unit: kpi.Minute}, Target: kpi.Target{Min: kpi.BoundAt(1), Max: kpi.BoundAt(5)}})
		wantError(t, source.Check(t.Context()), `plant: query metrics: metric "bad": column rollup: rollup is "avg"`, "column cadence", "column target_max")
	})
}

func TestWithoutTheSchemaOpenPointsTheWay(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		_, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: url})
		wantError(t, err, "kpiserver inspect --db "+database.Redact(url), "kpiserver import")
		if strings.Contains(err.Error(), testdb.Password) {
			t.Errorf("the password shows in %v", err)
		}
	})
}

func TestAThousandEntitiesTakeTwoQueries(t *testing.T) {
	data, selection := hourly(1000, 1)
	var calls recorder
	source := open(t, sqlsource.Config{URL: install(t, testdb.SQLite(t), data), Observe: calls.observe})
	calls.take()
	wantEqual(t, []int{len(read(t, source, "m", selection.Range, selection.Entities...)), len(calls.take())}, 1000, 2)
}

func TestVersionFollowsASQLiteFile(t *testing.T) {
	folder := t.TempDir()
	file := func(name string, times int) string {
		data, _ := hourly(1, times)
		return install(t, filepath.Join(folder, name), data)
	}
	path := file("served.db", 1)
	source := open(t, sqlsource.Config{URL: path})
	seen := map[string]bool{"": true}
	wantNew := func(after string, rows int) {
		t.Helper()
		version, err := source.Version(t.Context())
		check(t, err)
		got := read(t, source, "m", database.AllTime(), "station-0")
		again, err := source.Version(t.Context())
		check(t, err)
		if seen[version] || again != version || len(got) != rows {
			t.Errorf("after %s, the version is %q and then %q, with %d rows; want a new one, and %d rows", after, version, again, len(got), rows)
		}
		seen[version] = true
	}
	wantNew("opening", 1)
	testdb.Exec(t, path, "INSERT INTO kpi_measurements (metric, entity, time, value) VALUES ('m', 'station-0', '1999-01-01', 1)")
	wantNew("an insert", 2)
	file("served.db", 2)
	wantNew("an import", 3)
	check(t, os.Rename(file("other.db", 5000), path))
	wantNew("a rename", 5000)
	bytes, err := os.ReadFile(file("third.db", 7))
	check(t, err)
	check(t, os.WriteFile(path, bytes, 0o600))
	wantNew("a copy", 7)
}
