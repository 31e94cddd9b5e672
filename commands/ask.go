package commands

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// ask puts the model's request as a question, and fills in what both commands share.
func ask(ctx context.Context, data *dao.Dataset, m *model.Model, subject facets.Subject) (*query.Analysis, error) {
	datasets := []*dao.Dataset{data}
	for _, key := range m.Request.More {
		more, err := data.Open(ctx, key)
		if err != nil {
			return nil, err
		}
		datasets = append(datasets, more)
	}
	limits := query.Limits{
		Points: m.Limits.Points, Measurements: m.Limits.Measurements, PercentileValues: m.Limits.PercentileValues,
		Pairs:   m.Limits.WithDefaults().Pairs,
		Reserve: func(bytes int64) error { return m.Memory.Reserve(bytes) },
	}
	analysis, err := query.Analyse(ctx, datasets, questionOf(m, subject), limits)
	if err != nil {
		return nil, err
	}
	describe(m, datasets, analysis)
	if m.ForReaders() {
		nameForReaders(m, datasets)
	}
	m.Filters, err = outline.Filters(ctx, data, m.Request)
	if err == nil && m.Request.Type == facets.HTML {
		m.Outline, err = outline.OfPage(ctx, data, m.Request)
	}
	return analysis, err
}

func questionOf(m *model.Model, subject facets.Subject) query.Question {
	r := m.Request
	return query.Question{
		Subject: subject, Percent: r.Percent, Target: r.Target,
		Filter: kpi.Filter{Above: r.Above, Below: r.Below},
		Every:  rules.AskedEvery(r.Style, r.Every),
		Of:     r.Of,
		Selection: query.Selection{
			Entities: r.Entity, Groups: r.Group, Without: r.Without, Grouping: r.Grouping, By: r.By, ThenBy: r.ThenBy,
		},
		Order: r.Order(), Limit: r.Limit, Others: r.Others,
		CutByLatest: r.Style == facets.Rank,
		NoCoverage:  r.Type.IsPicture(),
		Steps:       model.StepsOf(r),
		Scorecard:   r.Style == facets.Scorecard, Control: r.Style == facets.Control, Baseline: r.Baseline,
		From: r.From, To: r.To, Zone: m.Zone, Now: m.Now, WeekStart: m.WeekStart, YearStart: m.YearStart,
	}
}

func describe(m *model.Model, datasets []*dao.Dataset, analysis *query.Analysis) {
	data := datasets[0]
	m.Metric = analysis.Figures[0].Metric
	m.Metric.Dates = analysis.Dates
	m.Range, m.Newest = analysis.Range, analysis.Newest
	m.Classifications = query.Classifications(datasets)
	m.Dimensions = slices.DeleteFunc(slices.Clone(data.Dimensions()), func(name string) bool { return !slices.Contains(m.Classifications, name) })
	if len(datasets) > 1 && analysis.Every.IsZero() { // their measurements come without labels
		m.Dimensions = nil
	}
	m.OneEntity, m.EntityName = !data.HasEntities(), data.EntityName()
	m.By, m.ThenBy = analysis.By, analysis.ThenBy
	m.Overlap, m.SuspectTotal = analysis.Overlap, analysis.SuspectTotal
	m.Cut, m.Figures = 0, nil
	for _, figure := range analysis.Figures {
		m.Cut += figure.Cut
		if !analysis.IsPlain() {
			m.Figures = append(m.Figures, model.Figure(figure))
		}
	}
	m.Series = make([]model.Series, len(analysis.Series))
	for i, series := range analysis.Series {
		m.Series[i] = model.Series{
			Key: series.Key, Name: series.Name, Members: len(series.Members),
			First: series.First, Second: series.Second, Other: series.Other, Metric: series.Metric,
		}
	}
}
