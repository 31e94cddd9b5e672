package views

import (
	"html/template"
	"io"

	"kpiserver/facets"
	"kpiserver/model"
	"kpiserver/templates"
)

// htmlView writes the pages.
type htmlView struct {
	pages *template.Template
}

func newHTML() (htmlView, error) {
	pages, err := template.ParseFS(templates.Files(), "*.html")
	return htmlView{pages: pages}, err
}

func (htmlView) Needs() []string               { return []string{"titles"} }
func (htmlView) Supports(f facets.Facets) bool { return f.Type == facets.HTML }

func (v htmlView) Write(w io.Writer, m *model.Model) error {
	return v.pages.ExecuteTemplate(w, "page.html", m)
}
