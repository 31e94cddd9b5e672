package views

import (
	"fmt"
	"io"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/model"
)

// imageView draws the chart as PNG, SVG or PDF.
type imageView struct {
	fonts *chart.Fonts
}

func (imageView) Needs() []string { return []string{"chart"} }

func (imageView) Supports(f facets.Facets) bool {
	return f.Type == facets.PNG || f.Type == facets.SVG || f.Type == facets.PDF
}

func (imageView) Write(w io.Writer, m *model.Model) error { return m.Chart.Draw(w, m.Request.Type) }

// Explain keeps the size that was asked for, so that the message takes the
// chart's place, unless that is too small to read or is itself the problem.
func (v imageView) Explain(w io.Writer, problem model.Problem) error {
	width, height, scale := problem.Request.Size()
	if width < 300 || height < 200 || scale < 1 || float64(width)*float64(height)*scale*scale > 4e6 {
		width, height, scale = facets.Request{}.Size()
	}
	text := problem.Detail
	if problem.Status >= 500 {
		text += " Trace key: " + problem.TraceKey
	}
	heading := fmt.Sprintf("%d %s", problem.Status, problem.Title)
	layout := chart.LayMessage(heading, text, width, height, scale, problem.Request.Theme == facets.Dark, v.fonts)
	return layout.Write(w, chart.Format(problem.Request.Type))
}
