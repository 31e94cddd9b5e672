package handlers

import (
	"errors"
	"io"
	"net/url"
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/site"
	"kpiserver/model"
	"kpiserver/static"
)

// browser is a view that can write the pages for finding a metric.
type browser interface {
	Home(w io.Writer, home model.Home) error
	Menu(w io.Writer, menu model.Menu) error
}

// routeSite adds the routes that are for browsing.
func (s *Server) routeSite(get func(pattern string, serve func(*exchange) error)) {
	overview := &site.Overview{Patience: time.Second, Timeout: s.limits.Timeout / 6, Log: s.log}
	get("/", func(x *exchange) error { return s.serveHome(x, overview) })
	get("/menu.json", s.serveMenu)
	get("/menu.html", s.serveMenu)
	get("/open", s.serveOpen)
	get(model.PinPrefix+"*", s.servePin)
	get("/openapi.json", s.serveOpenAPI)
	get(static.Prefix+"*", serveStatic)
	get("/favicon.ico", s.serveFavicon)
}

func (s *Server) visit(x *exchange) site.Visit {
	return site.Visit{Data: x.data, Base: *s.newModel(x, x.request)}
}

// serveOpen redirects to the view that suits a metric, or to a search for one that is unknown.
func (s *Server) serveOpen(x *exchange) error {
	metric := x.r.URL.Query().Get("metric")
	link, err := s.opening(x, metric)
	if problem, ok := errors.AsType[*facets.Problem](err); ok && problem.Parameter != "view" && len(metric) <= longestSearch {
		return x.redirect(s.site.Path(model.Node{}.Path() + "?q=" + url.QueryEscape(metric)))
	}
	if err != nil {
		return err
	}
	if link == "" {
		link = s.site.Path("/")
	}
	return x.redirect(link)
}

// servePin redirects to a view's pinned URL. A page cannot hold that itself,
// as it would then change with the clock. Where that URL is too long for a
// redirect, a program gets what it leads to.
func (s *Server) servePin(x *exchange) (err error) {
	if path := "/" + strings.TrimPrefix(x.path, model.PinPrefix); x.pinsBoard(path) {
		return s.servePinnedBoard(x, path)
	}
	path := facets.Prefix + strings.TrimPrefix(x.path, model.PinPrefix)
	x.request, err = s.site.Vocabulary.Parse(path, x.r.URL.RawQuery, x.r.Header.Get("Accept"))
	if err != nil {
		return err
	}
	if err := settleMetrics(x.ctx, x.data, &x.request, path); err != nil {
		return err
	}
	data, chosen, err := s.choose(x, x.request)
	if err != nil {
		return err
	}
	m := s.newModel(x, x.request)
	if err := chosen.command.Run(x.ctx, data, m); err != nil {
		return err
	}
	pinned := m.URL().Pinned()
	if fitsLocation(pinned.String()) || x.opensPage() {
		return x.redirect(pinned.String())
	}
	x.request = pinned.Request()
	x.memory.release()
	return s.serveView(x)
}
