// Package views writes a model as bytes. A view sees neither the HTTP request
// nor the DAO.
package views

import (
	"io"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/model"
)

// View is the last step of a row in the handler table. It is used by many
// requests at once.
type View interface {
	// Write may fail after it has written something: the client then gets an
	// error or a visibly broken transfer, never a short file. It may be called
	// twice for one model, and must then write the same for the same data.
	Write(w io.Writer, m *model.Model) error
	// Supports says which facets a row may give to the view.
	Supports(f facets.Facets) bool
	// Needs names the presentations that a row must have for it.
	Needs() []string
}

// Explainer is a view that can write an error in its own type. Errors of any
// other type are plain text.
type Explainer interface {
	Explain(w io.Writer, problem model.Problem) error
}

// Lister is a view that can write the catalogue of metrics.
type Lister interface {
	List(w io.Writer, catalog model.Catalog) error
}

// Standard returns the built-in views by their names in the handler table.
func Standard(fonts *chart.Fonts) (map[string]View, error) {
	pages, err := newHTML()
	if err != nil {
		return nil, err
	}
	return map[string]View{
		"image": imageView{fonts: fonts},
		"pptx":  pptxView{},
		"csv":   csvView{},
		"xlsx":  xlsxView{},
		"xml":   xmlView{},
		"json":  jsonView{},
		"html":  pages,
	}, nil
}
