package commands

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// ask puts the model's request as a question, and fills in what both commands share.
func ask(ctx context.Context, data *dao.Dataset, m *model.Model, subject facets.Subject) (*query.Answer, error) {
	r := m.Request
	question := query.Question{
		Subject: subject, Percent: r.Percent, Target: r.Target,
		Filter:    kpi.Filter{Above: r.Above, Below: r.Below},
		Every:     rules.AskedEvery(r.Style, r.Every),
		Selection: query.Selection{Entities: r.Entity, Groups: r.Group, Grouping: r.Grouping, By: r.By},
		Order:     r.Order(), Limit: r.Limit,
		From: r.From, To: r.To, Zone: m.Zone, Now: m.Now,
	}
	limits := query.Limits{
		Points: m.Limits.Points, Measurements: m.Limits.Measurements, PercentileValues: m.Limits.PercentileValues,
		Reserve: func(bytes int64) error { return m.Memory.Reserve(bytes) },
	}
	answer, err := query.Ask(ctx, data, question, limits)
	if err != nil {
		return nil, err
	}
	m.Metric = answer.Metric
	m.Range = answer.Range
	m.Newest = answer.Newest()
	m.Classifications = data.Classifications()
	m.By = answer.By
	m.Series = make([]model.Series, len(answer.Series))
	for i, series := range answer.Series {
		m.Series[i] = model.Series{Key: series.Key, Name: series.Name, Members: len(series.Members)}
	}
	return answer, nil
}
