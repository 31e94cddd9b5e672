package acceptance

import (
	"encoding/json"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/inspect"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// shop is a server of a file with no flags, or of a database as inspect maps it.
type shop struct {
	*servertest.Server
	t *testing.T
}

func writeTemporary(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func serveFile(t *testing.T, path string, changes ...servertest.Option) shop {
	t.Helper()
	changes = append(changes, func(o *app.Options) { o.Files = []string{path} })
	return shop{Server: servertest.Start(t, changes...), t: t}
}

func serveCSV(t *testing.T, lines ...string) shop {
	t.Helper()
	return serveFile(t, writeCSV(t, lines...))
}

func writeCSV(t *testing.T, lines ...string) string {
	t.Helper()
	return writeTemporary(t, "data.csv", strings.Join(lines, "\n")+"\n")
}

func serveInspected(t *testing.T, url string) shop {
	t.Helper()
	var text strings.Builder
	if err := inspect.Configuration(t.Context(), url, &text); err != nil {
		t.Fatal(err)
	}
	path := writeTemporary(t, "kpiserver.yaml", text.String())
	written := must(config.Load(path, func(string) (string, bool) { return "", false }))
	return shop{Server: servertest.Start(t, func(o *app.Options) { o.Config = written }), t: t}
}

func serveSQL(t *testing.T, statements ...string) shop {
	t.Helper()
	url := testdb.SQLite(t)
	testdb.Exec(t, url, statements...)
	return serveInspected(t, url)
}

// wantValues takes "Jam 1 2, Tea 3 -": each series with its values. A lone series goes
// without its name, - is no value, and * follows that of a partial bucket.
func (s shop) wantValues(path, want string) {
	s.t.Helper()
	all := fromJSON(s.t, s.OK(s.t, path)).Series
	var lines []string
	for _, series := range all {
		var words []string
		if len(all) > 1 {
			words = append(words, series.Name)
		}
		for _, p := range series.Points {
			words = append(words, p.text())
		}
		lines = append(lines, strings.Join(words, " "))
	}
	if got := strings.Join(lines, ", "); got != want {
		s.t.Errorf("%s\ngot  %s\nwant %s", path, got, want)
	}
}

func (p point) text() string {
	text := "-"
	if p.Value != nil {
		text = fmt.Sprintf("%.11g", *p.Value)
	}
	if p.Partial {
		text += "*"
	}
	return text
}

func (s shop) wantText(path string, status int, parts ...string) {
	s.t.Helper()
	response := s.Get(s.t, path)
	if response.Status != status {
		s.t.Errorf("%s has the status %d, want %d", path, response.Status, status)
	}
	for _, part := range parts {
		if !strings.Contains(html.UnescapeString(response.Body), part) {
			s.t.Errorf("%s lacks %q in %.600q", path, part, response.Body)
		}
	}
}

func (s shop) wantNoText(path string, parts ...string) {
	s.t.Helper()
	body := s.OK(s.t, path)
	for _, part := range parts {
		if strings.Contains(body, part) {
			s.t.Errorf("%s has %q", path, part)
		}
	}
}

// wantCatalog takes "KEY: CLASSIFICATION CLASSIFICATION" for each metric.
func (s shop) wantCatalog(want ...string) {
	s.t.Helper()
	var catalog struct {
		Metrics []struct {
			Key             string   `json:"key"`
			Classifications []string `json:"classifications"`
		} `json:"metrics"`
	}
	if err := json.Unmarshal([]byte(s.OK(s.t, "/kpi.json")), &catalog); err != nil {
		s.t.Fatal(err)
	}
	var lines []string
	for _, metric := range catalog.Metrics {
		lines = append(lines, strings.Join(append([]string{metric.Key + ":"}, metric.Classifications...), " "))
	}
	if got, wanted := strings.Join(lines, "\n"), strings.Join(want, "\n"); got != wanted {
		s.t.Errorf("the catalogue is\n%s\nwant\n%s", got, wanted)
	}
}
