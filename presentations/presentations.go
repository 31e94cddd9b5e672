// Package presentations extend a model with what views need: titles, a table,
// a chart with its image map, links and a page's controls.
package presentations

import (
	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/model"
)

// Presentation is a middle step of a row in the handler table. It is used by
// many requests at once.
type Presentation interface {
	// Present adds to the model. What the user can mend is returned as a *facets.Problem.
	Present(m *model.Model) error
	// Supports says which facets a row may give to the presentation.
	Supports(f facets.Facets) bool
	// Needs names the presentations that must come before it in a row.
	Needs() []string
}

// Standard returns the built-in presentations by their names in the handler table.
func Standard(fonts *chart.Fonts) map[string]Presentation {
	return map[string]Presentation{
		"titles":   titles{},
		"table":    table{fonts: fonts},
		"chart":    picture{fonts: fonts},
		"links":    links{},
		"imagemap": imageMap{},
		"controls": controls{},
		"takeaway": takeaway{},
	}
}

// anywhere is embedded by a presentation that fits any place in any row.
type anywhere struct{}

func (anywhere) Supports(facets.Facets) bool { return true }
func (anywhere) Needs() []string             { return nil }
