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
		if !s.refuses(x, candidate) {
			return s.site.Path(candidate.URL()), nil
		}
	}
	return visit.Open(x.ctx, metric)
}

// refuses reports whether a request is at fault. Any other failure is left to its own page to tell.
func (s *Server) refuses(x *exchange, request facets.Request) bool {
	asked := x.request
	defer func() { x.request = asked }()
	x.request = request
	data, row, err := s.choose(x)
	if err == nil {
		err = row.prepare(x.ctx, data, s.newModel(x))
	}
	_, refused := errors.AsType[*facets.Problem](err)
	return refused
}
