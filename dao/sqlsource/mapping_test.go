package sqlsource_test

import (
	"errors"
	"testing"

	"go.yaml.in/yaml/v4"

	"kpiserver/dao/sourcetest"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func TestMistakesAreNamed(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE log (day TEXT, clock INTEGER, american TEXT, site TEXT, rain REAL)",
		"INSERT INTO log VALUES ('2020-01-01', 1584280800000, '03/04/2020', 'a', 1)", "CREATE TABLE empty (clock INTEGER, v REAL)")
	const good = "tables: [{table: log, time: day, entity: site, metrics: [rain]}]\n"
	for text, want := range map[string]string{
		"tables: [{table: log, time: {colum: day}}]":                                   `line 1: time has no key "colum"; did you mean "column"?`,
		"tables: [{time: day, metrics: [rain]}]":                                       "give either table or query",
		"tables: [{table: log, metrics: [rain]}]":                                      "log: give time",
		"tables: [{table: log, time: day, metric: site}]":                              "both metric and value",
		"tables: [{table: log, time: day, metrics: [rain, rain]}]":                     "repeated column",
		"tables: [{table: log, time: {column: day, format: epoch}, metrics: [rain]}]":  `the format "epoch"; use datetime, date, month`,
		"tables: [{table: log, time: {column: day, zone: Berlin}, metrics: [rain]}]":   `the zone "Berlin"`,
		"tables: [{table: logs, time: day, metrics: [rain]}]":                          "plant: query logs.columns: SQL logic error: no such table: logs",
		"tables: [{table: log, time: day, metrics: [rian]}]":                           `plant: table log: metrics: there is no column "rian"; did you mean "rain"?`,
		"tables: [{table: log, time: american, metrics: [rain]}]":                      `time: column "american": cannot tell what time "03/04/2020" is`,
		"tables: [{table: log, time: {column: clock, format: unix}, metrics: [v]}]":    "1584280800000 is no time in the format unix",
		"tables: [{table: empty, time: clock, metrics: [v]}]":                          "no rows to tell its format by",
		"tables: [{table: log, time: day, metrics: [site]}]":                           `plant: query log.measurements: column site: "a" is not a number`,
		good + `entities: SELECT "sight" FROM log`:                                     `plant: query entities: SQL logic error: no such column: "sight"`,
		good + "groups: SELECT site, site FROM log":                                    "query groups: it must give the columns classification, group, entity",
		good + "queries: {metrics: \"SELECT 'rain', 'mm' AS units\"}":                  "column units: no setting has this name",
		good + "queries: {extents: 'SELECT site, day, day FROM log WHERE x = :metrc'}": "queries: extents has no parameter :metrc",
		"queries: {metrics: SELECT 1}":                                                 "must include metrics, entities and measurements",

		"tables: [{table: log, time: day, metrics: [rain]}, {table: log, time: clock, metrics: [rain]}]": "calendar dates in one table and times of day in another",
	} {
		config := sqlsource.Config{Name: "plant", URL: url}
		err := yaml.Load([]byte(text), &config.Mapping, yaml.WithKnownFields())
		if err == nil {
			var source *sqlsource.Source
			if source, err = sqlsource.Open(t.Context(), config); err == nil {
				err = errors.Join(source.Check(t.Context()), source.Close())
			}
		}
		wantError(t, err, want)
	}
}

func TestStoredProcedures(t *testing.T) {
	const body = "SELECT site, moment, v FROM log WHERE m = 'rain' AND site = e AND moment >= a AND moment < b"
	for _, c := range []struct {
		url          func(testing.TB) string
		create, call string
	}{
		{testdb.MariaDB, "CREATE PROCEDURE series (m TEXT, e TEXT, a DATETIME(6), b DATETIME(6)) " + body, "CALL series(:metric, :entity, :from, :to)"},
		{testdb.PostgreSQL, "CREATE FUNCTION series (m text, e text, a timestamp, b timestamp) RETURNS SETOF log LANGUAGE sql AS $$" + body + "$$",
			"SELECT * FROM series(:metric, :entity, :from, :to)"},
	} {
		url := c.url(t)
		testdb.Exec(t, url, "CREATE TABLE log (site TEXT, moment TIMESTAMP, v REAL)", c.create,
			"INSERT INTO log VALUES ('a', '2020-01-01', 1), ('a', '2020-01-02', 2), ('b', '2020-01-03', 3)")
		source := open(t, sqlsource.Config{URL: url, Mapping: sqlsource.Mapping{Queries: sqlsource.Queries{
			Metrics: "SELECT 'rain', 'mm' AS unit, 'date' AS time_kind", Entities: "SELECT site FROM log", Measurements: c.call,
		}}})
		check(t, source.Check(t.Context()))
		wantEqual(t, metricsOf(t, source), kpi.Metric{Key: "rain", Unit: "mm", Dates: true})
		wantEqual(t, extents(t, source, "rain"), "a 2020-01-01..2020-01-02", "b 2020-01-03..2020-01-03")
		wantEqual(t, read(t, source, "rain", kpi.Range{From: at(t, "2020-01-02"), To: kpi.MaxTime}, "a", "b"), "a 2020-01-02 2", "b 2020-01-03 3")
	}
}

func TestReplacedQueriesConform(t *testing.T) {
	url := install(t, testdb.SQLite(t), sourcetest.Fixture())
	for name, queries := range map[string]sqlsource.Queries{
		"measurements": {
			Measurements: "SELECT entity, time, value, weight FROM kpi_measurements WHERE metric = :metric AND entity IN (:entities) ORDER BY 1, 2, seq",
		},
		"the others": {
			Groups:      "SELECT classification, group_key, name FROM kpi_groups ORDER BY id",
			Members:     "SELECT group_key, entity FROM kpi_group_members WHERE classification = :classification",
			Extents:     "SELECT entity, MIN(time), MAX(time) FROM kpi_measurements WHERE metric = :metric GROUP BY entity",
			NewestTimes: "SELECT time FROM kpi_measurements WHERE metric = :metric AND entity = :entity ORDER BY time DESC LIMIT :limit",
		},
	} {
		t.Run(name, func(t *testing.T) {
			var calls recorder
			sourcetest.Run(t, open(t, sqlsource.Config{URL: url, Mapping: sqlsource.Mapping{Queries: queries}, Observe: calls.observe}))
			for _, call := range calls.take() {
				if call.Query == "extents_of" {
					t.Fatal("the built-in query for extents is still used")
				}
			}
		})
	}
}

func TestSQLThatReadsTheClockHasNoVersion(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE log (day DATE, v REAL)")
	version, err := open(t, sqlsource.Config{URL: url, Mapping: mapping(t,
		`tables: [{query: "SELECT * FROM log WHERE day < date('now')", time: day, metrics: [v]}]`)}).Version(t.Context())
	if err != nil || version != "" {
		t.Errorf("got %q, %v", version, err)
	}
}
