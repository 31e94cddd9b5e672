package acceptance

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

func withoutCaches(o *app.Options) { o.Config.CacheSize = 0 }

func TestBehaviour(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no behaviour tests: %v", err)
	}
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		for _, file := range files {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			scenarios, err := parseScript(string(text))
			if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			for _, s := range scenarios {
				url := engine.NewDatabase(t) // by the engine's test, which so keeps one server for all
				t.Run(s.name, func(t *testing.T) { s.run(t, file, url) })
			}
		}
	})
}

func (s *scenario) run(t *testing.T, file, url string) {
	source := servertest.DB(servertest.Import(t, url, s.data.Feed))
	cached, uncached := servertest.Start(t, source), servertest.Start(t, source, withoutCaches)
	for _, c := range s.checks {
		response := cached.Get(t, c.path)
		fail := func(what string) { t.Errorf("%s:%d: GET %s: %s", file, c.line, c.path, what) }
		if response.Status != c.status {
			fail("wrong status: " + cmp.Diff(c.status, response.Status) + response.Body[:min(len(response.Body), 400)])
			continue
		}
		if diff := cmp.Diff(c.lines, linesOf(response.Body)); c.lines != nil && diff != "" {
			fail("(-want +got)\n" + diff)
		}
		for _, text := range c.has {
			if !strings.Contains(response.Body, text) {
				fail("lacks " + text + " in\n" + response.Body)
			}
		}
		for _, text := range c.lacks {
			if strings.Contains(response.Body, text) {
				fail("has " + text)
			}
		}
		if other := uncached.Get(t, c.path); other.Status != c.status || c.status == 200 && !isPage(response) && other.Body != response.Body {
			fail("differs with the caches off")
		}
	}
}

// isPage is true of what names the port of its server.
func isPage(r servertest.Response) bool {
	return strings.HasPrefix(r.Header.Get("Content-Type"), "text/html")
}

func linesOf(csv string) []string {
	return strings.Split(strings.TrimSuffix(strings.TrimPrefix(csv, "\uFEFF"), "\r\n"), "\r\n")
}
