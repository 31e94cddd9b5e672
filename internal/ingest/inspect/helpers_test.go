package inspect_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/app/config"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/inspect"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build makes a database from testdata/NAME.sql.
func build(t *testing.T, engine testdb.Engine, name string) string {
	t.Helper()
	script, err := os.ReadFile(filepath.Join("testdata", name+".sql"))
	check(t, err)
	url := engine.NewDatabase(t)
	testdb.Exec(t, url, strings.Split(strings.ReplaceAll(strings.TrimSpace(string(script)), `"`, engine.Quote("")[:1]), ";\n")...)
	return url
}

// load opens the one source of a configuration file, in which every variable has one value.
func load(t *testing.T, path, variable string) *sqlsource.Source {
	t.Helper()
	c, err := config.Load(path, func(string) (string, bool) { return variable, true })
	check(t, err)
	source, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: c.Sources[0].DB, Mapping: c.Sources[0].Mapping})
	check(t, err)
	t.Cleanup(func() { check(t, source.Close()) })
	check(t, source.Check(t.Context()))
	return source
}

// inspected returns what inspect prints, and the source that it makes.
func inspected(t *testing.T, url string) (string, *sqlsource.Source) {
	t.Helper()
	var text strings.Builder
	check(t, inspect.Configuration(t.Context(), url, &text))
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(text.String())
		}
	})
	if strings.Contains(text.String(), testdb.Password) || strings.Contains(text.String(), "hunter") {
		t.Error("a password shows")
	}
	path := filepath.Join(t.TempDir(), "kpiserver.yaml")
	check(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return text.String(), load(t, path, testdb.Password)
}

// describe gives a line for each series, named entity and group, sorted.
func describe(t *testing.T, source dao.Source) []string {
	t.Helper()
	var lines []string
	metrics, err := source.Metrics(t.Context())
	check(t, err)
	for _, metric := range metrics {
		extents, err := source.Extents(t.Context(), metric.Key, nil)
		check(t, err)
		for _, extent := range extents {
			line := fmt.Sprintf("%s of %s from %s:", metric.Key, extent.Entity, database.SQLite.StoredTime(extent.First, metric.Dates))
			selection := dao.Selection{Metric: metric.Key, Entities: []string{extent.Entity}, Range: kpi.Range{From: extent.First, To: extent.Last + 1}}
			check(t, source.Measurements(t.Context(), selection, func(m kpi.Measurement) error {
				line += fmt.Sprint(" ", m.Value)
				return nil
			}))
			lines = append(lines, line)
		}
	}
	entities, err := source.Entities(t.Context())
	check(t, err)
	for _, entity := range entities {
		if entity.Name != "" {
			lines = append(lines, entity.Key+" is "+entity.Name)
		}
	}
	groups, err := source.Groups(t.Context())
	check(t, err)
	for _, group := range groups {
		members, err := source.Members(t.Context(), group.Classification)
		check(t, err)
		for _, member := range members {
			if member.Group == group.Key {
				lines = append(lines, fmt.Sprintf("%s in %s:%s", member.Entity, group.Classification, group.Key))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if want = slices.Sorted(slices.Values(want)); !slices.Equal(got, want) {
		t.Errorf("got\n  %s\nwant\n  %s", strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
}

func weewxSeries(entity string) []string {
	var lines []string
	for _, series := range []string{"barometer: 30.1 30.2 30.2", "outHumidity: 80 81 82", "outTemp: 50.5 52.1", "rain: 0 0.01 0.02", "windGust: 9 12 7", "windSpeed: 4 5 3"} {
		lines = append(lines, strings.Replace(series, ":", " of "+entity+" from 2020-03-15 14:00:00:", 1))
	}
	return lines
}
