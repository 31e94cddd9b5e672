package handlers

import (
	"bytes"
	"cmp"
	"net/url"
	"strconv"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/site"
	"kpiserver/model"
)

// serveHome shows a card for each metric.
func (s *Server) serveHome(x *exchange, overview *site.Overview) error {
	x.request.Type = facets.HTML
	view, found := viewFor[browser](s.registry, facets.HTML)
	if !found {
		return x.redirect(s.site.Path("/kpi.json"))
	}
	query := x.r.URL.Query()
	page, err := pageNumber(query)
	if err != nil {
		return err
	}
	home, err := overview.Home(x.ctx, s.visit(x), query.Get("category"), page)
	if err != nil {
		return err
	}
	var body bytes.Buffer
	if err := view.Home(&body, home); err != nil {
		return err
	}
	made := x.newReply(model.HomePath(home.Category, home.Page))
	made.finish(body.Bytes(), time.Time{}) // it tells ages, and may be incomplete, so a browser must always ask again
	x.memory.release()
	return x.send(made)
}

func pageNumber(query url.Values) (int, error) {
	const most = 1_000_000
	page, err := strconv.Atoi(cmp.Or(query.Get("page"), "1"))
	if err != nil || page < 1 || page > most {
		return 0, facets.Invalidf("page", "page=%s is not a whole number from 1 to %d. Try page=2.", query.Get("page"), most)
	}
	return page, nil
}
