package main

import (
	"os"
	"strings"
	"testing"

	"kpiserver/internal/test/testdb"
)

func TestCommandsOnPartitions(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"split.yaml":    "sources:\n  - partitions:\n      - {below: K, db: one.db}\n      - {db: two.db}\n",
		"moved.yaml":    "sources: [{partitions: [{below: C, db: one.db}, {db: two.db}]}]",
		"numbers.yaml":  "sources: [{partitions: [{below: 9, db: one.db}, {below: 010, db: two.db}, {db: two.db}]}]",
		"both.yaml":     "sources: [{db: one.db, partitions: [{db: two.db}]}]",
		"empty.yaml":    "sources: [{partitions: []}]",
		"nodb.yaml":     "sources: [{partitions: [{below: K}, {db: two.db}]}]",
		"rain.csv":      "date,city,rain\n2024-01-01,Bern,1\n2024-01-01,Graz,2\n2024-01-01,Oslo,4\n2024-01-02,Oslo,8\n",
		"corrected.csv": "date,city,rain\n2024-01-03,Bern,16\n2024-01-02,Oslo,32\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, step := range []struct {
		before, command string // before is SQL for two.db
		status          int
		says, holds     string // holds is the values in each database afterwards
	}{
		{"", "import --config split.yaml rain.csv", 0, "4 added", "1 2 | 4 8"},
		{"DELETE FROM kpi_measurements", "import --config split.yaml --append rain.csv", 0, "2 added, 0 replaced, 2 unchanged", "1 2 | 4 8"},
		{"", "import --config split.yaml corrected.csv", 1, "--replace", "1 2 | 4 8"},
		{"", "import --config split.yaml --replace corrected.csv", 0, "1 added, 1 replaced", "1 2 16 | 4 32"},
		{"", "check --config split.yaml", 0, "1 metric, 3 entities", ""},
		{"", "check --config moved.yaml", 1, "outside its range, which are ignored, of these entities: Graz.", ""},
		{"", "check --config numbers.yaml", 1, `below: "010", which is not after the "9"`, ""},
		{"", "serve --config both.yaml", 1, "give db or partitions, not both", ""},
		{"", "serve --config empty.yaml", 1, "at least one partition", ""},
		{"", "serve --config nodb.yaml", 1, "partition 1: give db", ""},
		{"", "delete --config split.yaml --metric rain", 0, "would remove 5 measurements, 1 metric.", "1 2 16 | 4 32"},
		{"", "delete --config split.yaml --entity Graz --yes", 0, "Removed 1 measurement, 1 entity.", "1 16 | 4 32"},
		{"", "delete --config split.yaml --from 2024-01-02 --yes", 0, "Removed 2 measurements.", "1 | 4"},
	} {
		if step.before != "" {
			testdb.Exec(t, "two.db", step.before)
		}
		var output strings.Builder
		status := run(t.Context(), strings.Fields(step.command), environment{stdout: &output, stderr: &output, lookUp: func(string) (string, bool) { return "", false }})
		if status != step.status || !strings.Contains(output.String(), step.says) {
			t.Fatalf("%s ends with %d and says %q; want %d and %q", step.command, status, &output, step.status, step.says)
		}
		const values = "SELECT value FROM kpi_measurements ORDER BY value"
		holds := strings.Join(testdb.Rows(t, "one.db", values), " ") + " | " + strings.Join(testdb.Rows(t, "two.db", values), " ")
		if step.holds != "" && holds != step.holds {
			t.Fatalf("after %s, the databases hold %s; want %s", step.command, holds, step.holds)
		}
	}
}
