package views

import (
	"errors"
	"html/template"
	"io"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/templates"
)

// htmlView writes the pages.
type htmlView struct {
	view, problem, progress, catalog, home, menu, board *template.Template
}

func newHTML() (htmlView, error) {
	view, viewErr := templates.Page("view.html", "controls.html")
	problem, problemErr := templates.Page("error.html")
	progress, progressErr := templates.Page("progress.html")
	catalog, catalogErr := templates.Page("catalog.html")
	home, homeErr := templates.Page("home.html")
	menu, menuErr := templates.Page("menu.html")
	board, boardErr := templates.Page("board.html", "controls.html")
	pages := htmlView{view: view, problem: problem, progress: progress, catalog: catalog, home: home, menu: menu, board: board}
	return pages, errors.Join(viewErr, problemErr, progressErr, catalogErr, homeErr, menuErr, boardErr)
}

func (htmlView) Needs() []string               { return []string{"titles"} }
func (htmlView) Supports(f facets.Facets) bool { return f.Type == facets.HTML }

func staleWarning(stale bool) string {
	if stale {
		return model.StaleData
	}
	return ""
}

// targetWords is empty if the metric has no target.
func targetWords(metric kpi.Metric) string {
	if metric.Target == (kpi.Target{}) {
		return ""
	}
	if metric.Target.Varies() {
		return words.Target(metric.Target)
	}
	return units.Parse(metric.Unit).Target(metric.Target)
}

type catalogPage struct {
	Site    model.Site
	Warning string
	Rows    []catalogRow
}

type catalogRow struct {
	kpi.Metric
	URL, Aim string
}

func (v htmlView) List(w io.Writer, catalog model.Catalog) error {
	page := catalogPage{Site: catalog.Site, Warning: staleWarning(catalog.Stale), Rows: make([]catalogRow, len(catalog.Metrics))}
	for i, metric := range catalog.Metrics {
		metric.Category = strings.Join(model.CategoryLevels(metric.Category), " › ")
		metric.Name = words.MetricTitle(metric)
		page.Rows[i] = catalogRow{Metric: metric, URL: catalog.Site.Path(model.OpenPath(metric.Key)), Aim: targetWords(metric)}
	}
	return v.catalog.Execute(w, page)
}

type problemPage struct {
	model.Problem
	Heading string
	Ways    []model.Choice
}

func (v htmlView) Explain(w io.Writer, problem model.Problem) error {
	const accepted = 202
	if problem.Status == accepted {
		return v.progress.Execute(w, problem)
	}
	page := problemPage{Problem: problem, Heading: problemHeading(problem.Status)}
	for _, path := range problem.Instead {
		if path != "/" { // every error page links there
			page.Ways = append(page.Ways, model.Choice{Label: path, URL: problem.Site.Path(path)})
		}
	}
	const badRequest = 400
	if metric := problem.Request.Metric; metric != "" && len(page.Ways) == 0 && (problem.Status == badRequest || problem.Parameter != "") {
		page.Ways = []model.Choice{{Label: "The usual view of " + metric, URL: problem.Site.Path(model.OpenPath(metric))}}
	}
	return v.problem.Execute(w, page)
}

func problemHeading(status int) string {
	switch {
	case status == 404:
		return "That is not here"
	case status == 401 || status == 403:
		return "This is not open to you"
	case status == 429 || status == 503:
		return "This cannot be shown just now"
	case status >= 500:
		return "Something went wrong"
	}
	return "That address needs a change"
}
