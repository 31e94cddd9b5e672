// Package site answers what people ask before they have a chart's URL: the
// overview, the menu, a search, and the view to open for a metric.
package site

import (
	"context"
	"errors"
	"slices"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Visit is one request. It is not safe for concurrent use.
type Visit struct {
	Data *dao.Session
	// Base is a model as the controller sets it up, with no request.
	Base model.Model

	weekStart kpi.WeekStart // that links must name; zero for the server's
}

// modelOf returns a model for a request that no command has run on.
func (v Visit) modelOf(data *dao.Dataset, request facets.Request) *model.Model {
	m := v.Base
	request.Metric, request.WeekStart = data.Metric.Key, v.weekStart
	m.Request, m.Metric, m.Classifications = request, data.Metric, data.Classifications()
	return &m
}

// Open returns the link to the view that suits a metric, or an empty one if the
// handler table has none.
func (v Visit) Open(ctx context.Context, metric string) (string, error) {
	data, err := v.Data.Dataset(ctx, metric)
	if err != nil {
		return "", err
	}
	chooser, err := v.newViewChooser(ctx, data)
	if err != nil {
		return "", err
	}
	return chooser.metric(), nil
}

// waitBriefly has the session give up on tables that are not read within a time.
func (v Visit) waitBriefly(patience time.Duration) { v.Data.Impatient = time.Now().Add(patience) }

func isUnfinished(err error) bool {
	_, unfinished := errors.AsType[*dao.Unfinished](err)
	return unfinished
}

func (v Visit) calendar(metric kpi.Metric) kpi.Calendar {
	return rules.Calendar(metric, v.Base.AskedCalendar())
}

func (v Visit) present(metric kpi.Metric) kpi.Time {
	return rules.Present(metric, v.Base.Zone, v.Base.Now)
}

// Dataset opens a metric. The problem of an unknown one links to the nearest.
func Dataset(ctx context.Context, session *dao.Session, key string) (*dao.Dataset, error) {
	data, err := session.Dataset(ctx, key)
	problem, unknown := errors.AsType[*facets.Problem](err)
	if !unknown {
		return data, err
	}
	var keys []string
	for _, metric := range session.Metrics(ctx) {
		keys = append(keys, metric.Key)
	}
	if nearest, found := suggest.Nearest(key, slices.Values(keys)); found {
		problem.Instead = []string{facets.Request{Metric: nearest, Facets: facets.Plain(facets.HTML)}.URL()}
	}
	return nil, problem
}
