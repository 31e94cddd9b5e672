package handlers

import (
	"context"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"

	"kpiserver/facets"
	"kpiserver/views"
)

func (s *Server) routes() *chi.Mux {
	router := chi.NewRouter()
	get := func(pattern string, serve func(*exchange) error) {
		router.Get(pattern, s.adapt(serve))
		router.Head(pattern, s.adapt(serve))
	}
	get(facets.Prefix+"*", s.serveKPI)
	get("/kpi", s.serveCatalog)
	get("/kpi/", s.serveCatalog)
	get("/kpi.{type}", s.serveCatalog)
	get(views.XMLSchemaPath, serveXMLSchema)
	s.routeSite(get)
	get("/-/healthy", serveHealthy)
	get("/-/ready", s.serveReady)
	router.NotFound(s.adapt(serveNotFound))
	router.MethodNotAllowed(s.adapt(serveNotFound)) // the adapter refuses the method
	return router
}

// ServeHTTP routes on the escaped path, so that a key may hold any character.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	routing := chi.NewRouteContext()
	routing.RoutePath = s.pathFromRoot(escapedPath(r))
	s.router.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), chi.RouteCtxKey, routing)))
}

// escapedPath is the path as it was sent. URL.EscapedPath would escape it anew
// if it holds a raw character such as ü, and so lose the difference of / and %2F.
func escapedPath(r *http.Request) string {
	if r.URL.RawPath != "" {
		return r.URL.RawPath
	}
	return r.URL.EscapedPath()
}

// pathFromRoot takes off the base URL's path, unless a proxy has done so.
func (s *Server) pathFromRoot(path string) string {
	rest, found := strings.CutPrefix(path, s.site.Root)
	switch {
	case found && rest == "":
		return "/"
	case found && s.site.Root != "" && rest[0] == '/' && s.router.Match(chi.NewRouteContext(), http.MethodGet, rest):
		return rest
	}
	return path
}

func serveNotFound(x *exchange) error {
	problem := facets.NotFoundf("", "There is nothing at this address. Charts are at /kpi/{metric}.png, and /kpi.json lists the metrics.")
	problem.Instead = []string{"/"}
	return problem
}
