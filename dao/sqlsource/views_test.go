package sqlsource_test

import (
	"fmt"
	"testing"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

func TestAViewThatReadsTheClockHasNoVersion(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE log (day DATE, v REAL)", "CREATE VIEW steady AS SELECT * FROM log",
		`CREATE VIEW "So Far" AS SELECT * FROM log WHERE day < date('NOW')`, "CREATE VIEW nested AS SELECT * FROM [so far]")
	versionOf := func(source *sqlsource.Source) string {
		version, err := source.Version(t.Context())
		check(t, err)
		return version
	}
	source := func(from string) *sqlsource.Source {
		return open(t, sqlsource.Config{URL: url, Mapping: mapping(t, "tables: [{"+from+", time: day, metrics: [v]}]")})
	}
	for from, readsClock := range map[string]bool{
		"table: log": false, "table: steady": false, "table: So Far": true, "table: nested": true, "query: SELECT * FROM nested": true,
	} {
		if version := versionOf(source(from)); (version == "") != readsClock {
			t.Errorf("with %s, the version is %q", from, version)
		}
	}
	steady := source("table: steady")
	versionOf(steady)
	testdb.Exec(t, url, "DROP VIEW steady", "CREATE VIEW steady AS SELECT * FROM log WHERE day < CURRENT_DATE")
	if version := versionOf(steady); version != "" {
		t.Errorf("once the view reads the clock, the version is %q", version)
	}
}

func TestViewsOfAnyCollationAreRead(t *testing.T) {
	const view = `CREATE VIEW %s AS SELECT CASE WHEN site = 1 THEN 'Süd' ELSE 'süd' END AS site, 'rain' AS what,
		DATE_FORMAT(day, '%%Y-%%m-%%d') AS day, CONCAT(UNIX_TIMESTAMP(day)) AS clock, CONCAT(v) AS v FROM log`
	for _, collations := range [][]string{{"utf8mb4_unicode_ci"}, {"utf8mb4_unicode_520_ci", "utf8mb4_unicode_ci"}, {"utf8mb4_bin"}, {"latin1_german1_ci"}} {
		url := testdb.MariaDB(t)
		testdb.Exec(t, url, "CREATE TABLE log (site INT, day DATE, v INT)", "INSERT INTO log VALUES (1, '2020-01-01', 5), (2, '2020-01-02', 7)")
		for i, collation := range collations {
			testdb.Exec(t, url, "SET collation_connection = "+collation, fmt.Sprintf(view, fmt.Sprint("v", i)))
		}
		for _, time := range []string{"day", "{column: clock, format: unix}"} {
			source := open(t, sqlsource.Config{URL: url, Mapping: mapping(t, "tables: [{table: v0, time: "+time+", entity: site, metric: what, value: v}]")})
			check(t, source.Check(t.Context()))
			wantEqual(t, read(t, source, "rain", database.AllTime(), "Süd", "🌧"), "Süd 2020-01-01 5")
			wantEqual(t, extents(t, source, "rain", "süd", "other"), "süd 2020-01-02..2020-01-02")
		}
	}
}

func TestOwnSQLCanCompareWithAViewsLiterals(t *testing.T) {
	url := testdb.MariaDB(t)
	const view = "CREATE VIEW %s AS SELECT IF(seq = 1, 'a', 'b') AS kind, DATE '2020-01-01' AS day, seq AS v FROM seq_1_to_2"
	own := mapping(t, `tables: [{name: only, query: "SELECT * FROM first WHERE kind = 'b'", time: day, metrics: [v]}]`)
	testdb.Exec(t, url, "SET collation_connection = utf8mb4_unicode_ci", fmt.Sprintf(view, "first"))
	wantEqual(t, read(t, open(t, sqlsource.Config{URL: url, Mapping: own}), "v", database.AllTime(), "only"), "only 2020-01-01 2")

	testdb.Exec(t, url, "SET collation_connection = utf8mb4_danish_ci", fmt.Sprintf(view, "second"))
	_, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: url, Mapping: own})
	wantError(t, err, "?collation=")
	source := open(t, sqlsource.Config{URL: url + "?collation=utf8mb4_unicode_ci", Mapping: own})
	wantEqual(t, read(t, source, "v", database.AllTime(), "only"), "only 2020-01-01 2")
}

func TestAColumnOfDurationsIsSeconds(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url, long := engine.NewDatabase(t), "TIME"
		if engine.Engine == database.PostgreSQL {
			long = "INTERVAL"
		}
		testdb.Exec(t, url, "CREATE TABLE log (day DATE, talk TIME, downtime "+long+")",
			"INSERT INTO log VALUES ('2020-01-01', '01:30:00', '37:30:00'), ('2020-01-02', NULL, '-00:00:30')")
		source := open(t, sqlsource.Config{URL: url, Mapping: mapping(t, "tables: [{table: log, time: day, metrics: [talk, downtime]}]")})
		check(t, source.Check(t.Context()))
		wantEqual(t, read(t, source, "talk", database.AllTime(), "log"), "log 2020-01-01 5400")
		wantEqual(t, read(t, source, "downtime", database.AllTime(), "log"), "log 2020-01-01 135000", "log 2020-01-02 -30")
		wantEqual(t, extents(t, source, "downtime"), "log 2020-01-01..2020-01-02")
	})
}
