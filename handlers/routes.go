package handlers

import (
	"context"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"

	"kpiserver/facets"
	"kpiserver/model"
	"kpiserver/views"
)

// route is what the adapter knows of a pattern.
type route struct {
	name     string // for logs and reports
	audience audience
}

// routeOf holds the one list of what is not simply for users.
func routeOf(pattern string) route {
	switch {
	case pattern == facets.Prefix+"*":
		return route{pattern, guests}
	case strings.HasPrefix(pattern, model.BoardPath):
		return route{model.BoardPath, guests}
	case strings.HasPrefix(pattern, usagePath):
		return route{usagePath, admins}
	case pattern == "/-/healthy", pattern == "/-/ready", pattern == "/favicon.ico", strings.HasPrefix(pattern, "/static/"):
		return route{pattern, everyone}
	}
	return route{pattern, users}
}

func (s *Server) routes() *chi.Mux {
	router := chi.NewRouter()
	get := func(pattern string, serve func(*exchange) error) {
		handler := s.adapt(routeOf(pattern), serve)
		router.Get(pattern, handler)
		router.Head(pattern, handler)
	}
	get(facets.Prefix+"*", s.serveKPI)
	get("/kpi", s.serveCatalog)
	get("/kpi/", s.serveCatalog)
	get("/kpi.{type}", s.serveCatalog)
	get(views.XMLSchemaPath, serveXMLSchema)
	get(model.BoardPath, s.serveBoard)
	get(model.BoardPath+".{type}", s.serveBoard)
	get(model.BoardPath+"/*", s.serveBoard)
	s.routeSite(get)
	get("/-/healthy", serveHealthy)
	get("/-/ready", s.serveReady)
	get("/-/metrics", s.serveFigures)
	get(usagePath, s.serveUsage)
	get(usagePath+".{type}", s.serveUsage)
	notFound := s.adapt(routeOf("other"), serveNotFound)
	router.NotFound(notFound)
	router.MethodNotAllowed(notFound) // the adapter deals with the method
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

func serveNotFound(*exchange) error {
	problem := facets.NotFoundf("", "There is nothing at this address. Charts are at /kpi/{metric}.png, and /kpi.json lists the metrics.")
	problem.Instead = []string{"/"}
	return problem
}
