package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"kpiserver/kpi"
)

func loadText(t *testing.T, text string) (Config, string, error) {
	folder := t.TempDir()
	path := filepath.Join(folder, "kpiserver.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := Load(path, func(name string) (string, bool) { return "p#ss: ${word}", name == "PASSWORD" })
	return c, folder, err
}

func TestAFileIsReadWithVariablesAndRelativePaths(t *testing.T) {
	c, folder, err := loadText(t, "\uFEFF"+strings.ReplaceAll(`timezone: Europe/Berlin
cache_size: 1.5 GiB
limits: {points: 1e3}
sources:
  - db: mysql://kpi:${PASSWORD}@db1/plant
    name: $${literal}
    refresh: 10m
  - db: sqlite:weather.db
    tables: [{table: measurements, time: date, metrics: [prcp]}]
`, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	got := []string{c.Listen, c.Timezone.String(), c.CacheSize.String(), c.Sources[0].DB, c.Sources[0].Name, c.Sources[1].DB, c.Sources[1].Tables[0].Time.Column}
	want := []string{"127.0.0.1:8080", "Europe/Berlin", "1.6GB", "mysql://kpi:p#ss: ${word}@db1/plant", "${literal}", "sqlite:" + filepath.Join(folder, "weather.db"), "date"}
	if diff := cmp.Diff(want, got); diff != "" || c.Sources[0].Refresh != Duration(10*time.Minute) || c.Limits.Resolved().Points != 1000 {
		t.Errorf("%+v\n%s", c, diff)
	}
}

func TestMetricSettingsOverrideOnlyWhatTheyName(t *testing.T) {
	c, _, err := loadText(t, `metrics:
  rain: {name: Rain, rollup: sum, target: {max: 2}, cadence: 60m, empty: zero, default_from: 2020, category: Weather/Water}
  2020: {unit: "", target: 99.5..}
  plain: {target: {}}
`)
	if err != nil {
		t.Fatal(err)
	}
	stored := kpi.Target{Min: kpi.BoundAt(1)}
	for _, want := range []kpi.Metric{
		{Key: "rain", Name: "Rain", Unit: "mm", Rollup: kpi.RuleSum, Target: kpi.Target{Max: kpi.BoundAt(2)},
			Cadence: kpi.One(kpi.Hour), EmptyIsZero: true, DefaultFrom: "2020", Category: "Weather/Water"},
		{Key: "2020", Target: kpi.Target{Min: kpi.BoundAt(99.5)}},
		{Key: "plain", Unit: "mm"},
		{Key: "other", Unit: "mm", Target: stored},
	} {
		if diff := cmp.Diff(want, c.AdjustMetric(kpi.Metric{Key: want.Key, Unit: "mm", Target: stored})); diff != "" {
			t.Error(diff)
		}
	}
}

func TestEachMistakeInAFileIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"listen: x\ncachesize: 1MB":                     `line 2: the file has no key "cachesize". Did you mean "cache_size"?`,
		"sources:\n  - db: x\n    table: []":            `line 3: sources has no key "table". Did you mean "tables"?`,
		"metrics:\n  a: {target: {maximum: 1}}":         `line 2: target has no key "maximum". Did you mean "max"?`,
		"sources:\n  db: x":                             "line 2: sources must be a list",
		"sources:\n  - name: x":                         "give db",
		"listen: 8080":                                  "write it as 127.0.0.1:8080",
		"refresh: 60":                                   `line 1: refresh: "60" is not a length of time`,
		"cache_size: lots":                              "is not a size",
		"timezone: CEST":                                "is not an IANA time zone",
		"limits: {points: -1}":                          "whole number",
		"sources:\n  - db: mysql://a:${UNSET}@b/c":      "line 2: the environment variable UNSET is not set",
		"metrics:\n  a:\n    units: mm":                 `line 3: a has no key "units". Did you mean "unit"?`,
		"metrics: {a: {time_kind: date}}":               `has no key "time_kind"`,
		"metrics: {a: {name: [x]}}":                     "name must be a single value",
		"metrics: {a: {unit: {}}}":                      "unit must be a single value",
		"metrics: {a: {rollup: avg}}":                   "use mean, sum, min, max, last or increase",
		"metrics: {a: {target: {min: 2, max: 1}}}":      "is above its max",
		"metrics: {a: {target: {min: [1]}}}":            "min must be a single value",
		"metrics: {a: {cadence: often}}":                "use a period",
		"metrics: {a: {empty: none}}":                   "use zero, previous or missing",
		"metrics: {a: {default_from: last week}}":       "default_from",
		"listen: a\nlisten: b":                          "already defined",
		"listen: a\n---\nlisten: b":                     "a second document",
		"sources:\n  - db: [\"mysql://a:hunter2@b/c\"]": "db must be a single value",
	} {
		if _, _, err := loadText(t, text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
