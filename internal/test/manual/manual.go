// Package manual gives tests the text of the README and of the pages under docs.
package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// Pages maps each page's path, from the test's folder, to its text.
type Pages map[string]string

// Read takes the way from the test's folder to the repository's root.
func Read(t testing.TB, root string) Pages {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no docs under %s: %v", root, err)
	}
	pages := Pages{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

// Names reports whether some page has name as code, at the start of a span or
// after a dot, and not as part of a longer name.
func (p Pages) Names(name string) bool {
	asCode := regexp.MustCompile("`(kpiserver |\\w+\\.)?" + regexp.QuoteMeta(name) + `([^\w-]|$)`)
	for _, text := range p {
		if asCode.MatchString(text) {
			return true
		}
	}
	return false
}
