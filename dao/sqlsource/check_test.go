package sqlsource_test

import (
	"log/slog"
	"strings"
	"testing"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/test/testdb"
)

// The engines take turns, as the log is the whole process's.
func TestCheckWarnsOfRowsWithoutAKey(t *testing.T) {
	var log strings.Builder
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	for _, url := range []string{testdb.SQLite(t), testdb.MariaDB(t), testdb.PostgreSQL(t)} {
		testdb.Exec(t, url, "CREATE TABLE log (day DATE, whole TEXT, nulled INTEGER, blank TEXT, v INTEGER)",
			"INSERT INTO log VALUES ('2020-01-01', 'a', 1, 'a', 1), ('2020-01-01', 'b', NULL, '', 1)")
		for settings, want := range map[string]string{
			"entity: whole, metric: whole, value: v": "",
			"entity: nulled, metrics: [v]":           "table log: rows whose entity is NULL or empty",
			"entity: blank, metrics: [v]":            "COALESCE",
			"metric: blank, value: v":                "table log: rows whose metric is NULL or empty",
		} {
			log.Reset()
			source := open(t, sqlsource.Config{URL: url, Mapping: mapping(t, "tables: [{table: log, time: day, "+settings+"}]")})
			check(t, source.Check(t.Context()))
			if got := log.String(); !strings.Contains(got, want) || want == "" && got != "" {
				t.Errorf("%s: got the log %q, want %q", settings, got, want)
			}
		}
	}
}

func TestAVersionQueryThatGivesNothingMeansUnknownAndWarnsOnce(t *testing.T) {
	var log strings.Builder
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE log (day DATE, v INTEGER)")
	for _, query := range []string{"SELECT v FROM log", "SELECT MAX(v) FROM log", "SELECT v FROM missing"} {
		log.Reset()
		source := open(t, sqlsource.Config{URL: url, Mapping: mapping(t, "{tables: [{table: log, time: day, metrics: [v]}], queries: {version: '"+query+"'}}")})
		for range 2 {
			if version, err := source.Version(t.Context()); version != "" || err != nil {
				t.Errorf("%s gives %q, %v", query, version, err)
			}
		}
		if got := log.String(); strings.Count(got, "version is unknown") != 1 {
			t.Errorf("%s: got the log %q", query, got)
		}
	}
}
