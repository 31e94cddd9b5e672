package handlers

import (
	"errors"
	"io"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/views"
)

// serveCatalog lists the metrics.
func (s *Server) serveCatalog(x *exchange) error {
	path, suffix := s.site.Vocabulary.CutSuffix(x.path)
	if asked := facets.Type(x.r.URL.Query().Get("type")); suffix == "" {
		if _, known := s.site.Vocabulary.Format(asked); known {
			x.request.Type = asked
		}
	}
	lister, found := viewFor[views.Lister](s.registry, x.request.Type)
	if !found || strings.TrimSuffix(path, "/") != "/kpi" {
		problem := facets.NotFoundf("", "The catalogue is at /kpi.html, /kpi.json, /kpi.csv and /kpi.xml.")
		problem.Instead = []string{"/kpi.html", "/kpi.json", "/kpi.csv", "/kpi.xml"}
		return problem
	}
	catalog := model.Catalog{Site: x.site(), Metrics: x.data.Metrics(x.ctx)}
	var err error
	catalog.Classifications, err = classificationsOf(x, catalog.Metrics)
	if err != nil {
		return err
	}
	catalog.Stale = x.data.Stale()
	return x.respond(x.newReply("/kpi."+string(x.request.Type)), func(w io.Writer) error { return lister.List(w, catalog) })
}

// classificationsOf gives none to a metric that two sources claim, so that the others can still be listed.
func classificationsOf(x *exchange, metrics []kpi.Metric) (map[string][]string, error) {
	byMetric := make(map[string][]string, len(metrics))
	for _, metric := range metrics {
		data, err := x.data.Dataset(x.ctx, metric.Key)
		if errors.Is(err, dao.ErrClash) {
			continue
		}
		if err != nil {
			return nil, err
		}
		byMetric[metric.Key] = data.Classifications()
	}
	return byMetric, nil
}

func serveXMLSchema(x *exchange) error {
	x.request.Type = facets.XML
	return x.respond(x.newReply(views.XMLSchemaPath), func(w io.Writer) error {
		_, err := io.WriteString(w, views.XMLSchema())
		return err
	})
}
