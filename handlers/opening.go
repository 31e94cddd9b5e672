package handlers

import (
	"errors"

	"kpiserver/facets"
	"kpiserver/model"
)

// opening returns the link to a metric's own view or, with the parameter view, to the nearest
// view that works with the metric added. Where none does, it is the metric's own too.
func (s *Server) opening(x *exchange, metric string) (string, error) {
	view, err := s.parseMenuView(x.r.URL.Query().Get("view"), model.Node{})
	if err != nil {
		return "", err
	}
	visit := s.visit(x)
	if view.Metric == "" {
		return visit.Open(x.ctx, metric)
	}
	view.Share, view.Trace = "", false
	candidates, err := visit.Adding(x.ctx, view, metric)
	if err != nil {
		return "", err
	}
	for _, candidate := range candidates {
		if _, refused := errors.AsType[*facets.Problem](s.try(x, candidate)); !refused { // its own page tells any other failure
			return s.site.Path(candidate.URL()), nil
		}
	}
	return visit.Open(x.ctx, metric)
}
