// Package site answers what people ask before they have a chart's URL: the
// overview, the menu, a search, and the view to open for a metric.
package site

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Visit is one request. It is not safe for concurrent use.
type Visit struct {
	Data *dao.Session
	// Blank is a model as the controller sets it up, with no request.
	Blank model.Model
}

// modelOf returns a model for a request that no command has run on.
func (v Visit) modelOf(data *dao.Dataset, request facets.Request) *model.Model {
	m := v.Blank
	request.Metric = data.Metric.Key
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
	l, err := v.newLander(ctx, data)
	if err != nil {
		return "", err
	}
	return l.metric(), nil
}

func isAdditive(metric kpi.Metric) bool { return metric.Function() == kpi.Sum }
