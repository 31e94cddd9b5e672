// Package templates holds the pages, for html/template. The comment at the top
// of layout.html says how to write one.
package templates

import (
	"embed"
	"html/template"
	"io/fs"
	"slices"
	"strings"

	"kpiserver/internal/text/words"
	"kpiserver/static"
)

//go:embed *.html
var files embed.FS

// Page returns the page in a file, such as "error.html", within the shared
// layout. Further files may hold templates that it runs.
func Page(names ...string) (*template.Template, error) {
	trace, err := fs.Glob(files, "trace.html")
	if err != nil {
		return nil, err
	}
	functions := template.FuncMap{
		"static": static.Path, "count": words.Count[int], "plural": words.Plural[int], "upper": strings.ToUpper,
	}
	return template.New("layout.html").Funcs(functions).ParseFS(files, slices.Concat([]string{"layout.html"}, trace, names)...)
}
