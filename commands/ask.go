package commands

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// ask puts the model's request as a question, and fills in what both commands share.
func ask(ctx context.Context, data *dao.Dataset, m *model.Model, subject facets.Subject) (*query.Answer, error) {
	r := m.Request
	question := query.Question{
		Subject: subject, Percent: r.Percent, Target: r.Target,
		Filter: kpi.Filter{Above: r.Above, Below: r.Below},
		Every:  rules.AskedEvery(r.Style, r.Every),
		Of:     r.Of,
		Selection: query.Selection{
			Entities: r.Entity, Groups: r.Group, Without: r.Without, Grouping: r.Grouping, By: r.By, ThenBy: r.ThenBy,
		},
		Order: r.Order(), Limit: r.Limit, Others: r.Others,
		CutByLatest: r.Style == facets.Rank,
		NoCoverage:  r.Type == facets.PNG || r.Type == facets.SVG || r.Type == facets.PDF,
		From:        r.From, To: r.To, Zone: m.Zone, Now: m.Now,
	}
	limits := query.Limits{
		Points: m.Limits.Points, Measurements: m.Limits.Measurements, PercentileValues: m.Limits.PercentileValues,
		Pairs:   m.Limits.WithDefaults().Pairs,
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
	m.Dimensions = data.Dimensions()
	m.OneEntity, m.EntityName = !data.HasEntities(), data.EntityName()
	m.By, m.ThenBy = answer.By, answer.ThenBy
	m.Cut, m.Overlap, m.SuspectTotal = answer.Cut, answer.Overlap, answer.SuspectTotal
	m.Series = make([]model.Series, len(answer.Series))
	for i, series := range answer.Series {
		m.Series[i] = model.Series{
			Key: series.Key, Name: series.Name, Members: len(series.Members),
			First: series.First, Second: series.Second, Other: series.Other,
		}
	}
	m.Filters, err = outline.Filters(ctx, data, r)
	if err == nil && r.Type == facets.HTML {
		m.Outline, err = outline.OfPage(ctx, data, r)
	}
	return answer, err
}
