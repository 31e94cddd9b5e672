package handlers

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"slices"
	"strconv"

	"kpiserver/facets"
	"kpiserver/internal/ops/usage"
	"kpiserver/internal/text/suggest"
	"kpiserver/model"
)

const usagePath = "/-/usage"

// reporter is a view that can write the usage report.
type reporter interface {
	Report(w io.Writer, site model.Site, report usage.Report) error
}

// serveUsage lists the worst requests and queries.
func (s *Server) serveUsage(x *exchange) error {
	query := x.r.URL.Query()
	path, suffix := s.site.Vocabulary.CutSuffix(x.path)
	if asked, known := s.site.Vocabulary.Format(facets.Type(query.Get("type"))); known && suffix == "" {
		x.request.Type = asked.Type
	}
	view, found := viewFor[reporter](s.registry, x.request.Type)
	if !found || path != usagePath {
		return facets.NotFoundf("", "The usage report is at /-/usage.html, /-/usage.csv and /-/usage.json.")
	}
	order := cmp.Or(usage.Order(query.Get("sort")), usage.Orders()[0])
	if !slices.Contains(usage.Orders(), order) {
		return facets.Invalidf("sort", "sort=%s is not one of %s. Try sort=rows.", order, suggest.List(usage.Orders()))
	}
	limit, err := strconv.Atoi(cmp.Or(query.Get("limit"), "20"))
	if err != nil || limit < 1 {
		return facets.Invalidf("limit", "limit=%s is not a whole number from 1 up. Try limit=50.", query.Get("limit"))
	}
	var body bytes.Buffer
	if err := view.Report(&body, x.site(), s.monitor.ledger.Report(order, limit)); err != nil {
		return err
	}
	x.w.Header().Set("Cache-Control", "no-store")
	x.write(http.StatusOK, x.format().ContentType, body.Bytes())
	return nil
}
