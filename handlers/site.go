package handlers

import "net/http"

// routeSite adds the routes that are for browsing.
func (s *Server) routeSite(get func(pattern string, serve func(*exchange) error)) {
	get("/", func(x *exchange) error {
		http.Redirect(x.w, x.r, s.site.Path("/kpi.json"), http.StatusFound)
		return nil
	})
}
