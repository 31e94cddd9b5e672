package handlers

import (
	"errors"
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// withWayOut gives a problem with a combination of parameters the nearest URL that works.
func (s *Server) withWayOut(x *exchange, err error) error {
	problem, ok := errors.AsType[*facets.Problem](err)
	if !ok || problem.Kind != facets.Invalid || len(problem.Instead) > 0 || x.streaming {
		return err
	}
	for _, mend := range mendsFor(problem.Parameter, x.request) {
		mended := x.request
		mend(&mended)
		if s.try(x, mended) == nil {
			url := mended.URL()
			problem.Instead, problem.Detail = []string{url}, problem.Detail+" This works: "+s.site.Path(url)
			break
		}
	}
	return err
}

// try prepares the reply to another request, and sends nothing.
func (s *Server) try(x *exchange, request facets.Request) error {
	return s.prepare(x, s.newModel(x, request))
}

// mendsFor lists changes to a request with a parameter at fault, those first that keep most of its meaning.
func mendsFor(parameter string, asked facets.Request) []func(*facets.Request) {
	rolledUp := func(r *facets.Request) {
		if r.Subject == facets.Values {
			r.Subject = facets.Rollup
		}
	}
	every := func(unit kpi.Unit) func(*facets.Request) {
		return func(r *facets.Request) { r.Every = kpi.One(unit) }
	}
	mends := []func(*facets.Request){rolledUp} // a value that could not be read is gone already
	switch parameter {
	case "subject":
		mends = append(mends, func(r *facets.Request) { r.Subject = facets.Rollup })
	case "every":
		if asked.Every.IsZero() || asked.Every.Unit >= kpi.Day {
			return nil
		}
		mends = []func(*facets.Request){every(kpi.Day)}
	case "compare":
		mends = append(mends, func(r *facets.Request) { r.Compare = facets.Shift{Previous: true} })
	case "as":
		mends = append(mends, func(r *facets.Request) { r.Subject = facets.Sum }, func(r *facets.Request) { r.As = "" })
	case "reset":
		mends = append(mends, func(r *facets.Request) { r.As = facets.Running }, every(kpi.Month))
	case "window":
		mends = append(mends, every(kpi.Month), func(r *facets.Request) { r.Window = 0 })
	case "smooth":
		mends = append(mends, every(kpi.Month))
	default:
		return nil
	}
	plainly := func(r *facets.Request) {
		r.Subject, r.Every = facets.Rollup, kpi.Period{}
		r.Compare, r.As, r.Reset, r.Window, r.Smooth = facets.Shift{}, "", kpi.Period{}, 0, 0
	}
	return slices.Concat(mends, []func(*facets.Request){plainly})
}
