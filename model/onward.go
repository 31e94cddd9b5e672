package model

import (
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/kpi"
)

// Onward returns the model's URL as the start of a link to other numbers. It
// leaves out what may not fit them: the page of a table, a logarithmic axis,
// and parameters that have no effect here but could be refused there.
func (m *Model) Onward() Rewriter {
	return m.URL().Change(func(r *facets.Request) {
		r.Page, r.Log = 0, false
		if m.Rolled == nil {
			r.Every = kpi.Period{}
		}
		if r.Grouping != facets.Groups && r.By != m.By {
			r.By = ""
		}
		r.ThenBy = m.ThenBy
		if r.Subject != facets.Distinct {
			r.Of = ""
		}
		if r.Style != facets.Control {
			r.Baseline = facets.Baseline{}
		}
		if r.YMin.Valid && r.YMax.Valid && r.YMin.Value >= r.YMax.Value {
			r.YMin, r.YMax = kpi.Bound{}, kpi.Bound{}
		}
		if !fitsPixels(*r, m.Limits) {
			r.Width, r.Height, r.Scale = 0, 0, kpi.Bound{}
		}
	})
}

// Rescaled leaves out what was chosen for the present numbers' size and
// meaning: the ends of the axis, the titles and the note.
func (r Rewriter) Rescaled() Rewriter {
	r.request.YMin, r.request.YMax, r.request.Title = kpi.Bound{}, kpi.Bound{}, ""
	r.request.Subtitle, r.request.Note = "", ""
	return r
}

// Link is [Rewriter.String] if the URL can be expected to work, and else empty.
// It assumes a range as long as the model's.
func (r Rewriter) Link() string { return r.LinkOver(r.model.Range.Length()) }

// LinkOver is [Rewriter.Link] for a URL whose range has about this length.
// Both drop or mend the steps that the URL's other changes have left without a meaning.
func (r Rewriter) LinkOver(length kpi.Time) string {
	r = r.fitted(length)
	if !r.Offered() || !r.valid() || !r.affordable(length) {
		return ""
	}
	if link := r.String(); len(link)-len(r.model.Site.Root) <= r.model.Limits.URLLength {
		return link
	}
	return ""
}

// valid reports whether the request has what its subject and type need.
func (r Rewriter) valid() bool {
	return r.suitsMetrics() && (!r.drawn() || fitsPixels(r.request, r.model.Limits))
}

func (r Rewriter) drawn() bool {
	return r.request.Type.IsPicture() || r.request.Type == facets.HTML && r.request.Style != facets.Table
}

func fitsPixels(r facets.Request, limits Limits) bool {
	width, height, scale := r.Size()
	return chart.CheckSize(width, height, scale, limits.Pixels) == nil
}

// Form returns the URL as a form, without the parameters that its fields will give.
func (r Rewriter) Form() Form {
	action, _, _ := strings.Cut(r.String(), "?")
	form := Form{Action: action}
	for _, parameter := range facets.Parameters() {
		for _, value := range parameter.Values(&r.request) {
			form.Hidden = append(form.Hidden, Field{Name: parameter.Name, Value: value})
		}
	}
	return form
}
