package commands

import (
	"context"
	"iter"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Rollup gives one value for each calendar bucket and series. It serves every
// standard subject but values.
type Rollup struct{}

// Supports every grouping.
func (Rollup) Supports(f facets.Facets) bool {
	_, known := rules.Function(f.Subject, kpi.Metric{})
	return known
}

// Run sets m.Rolled.
func (Rollup) Run(ctx context.Context, data *dao.Dataset, m *model.Model) error {
	subject := m.Request.Subject
	if _, known := rules.Function(subject, data.Metric); !known { // another program's command may pass one on
		subject = facets.Average
	}
	analysis, err := ask(ctx, data, m, subject)
	if err != nil {
		return err
	}
	columns := func(count int) iter.Seq2[model.Column, error] { return analysis.Columns(ctx, count) }
	first := analysis.Figures[0]
	m.Rolled = &model.Rolled{
		Statistic: first.Statistic, Regular: first.Regular, Every: analysis.Every, Buckets: analysis.Buckets,
		Steps: model.StepsOf(m.Request),
		Read:  func(count int) iter.Seq2[[]kpi.Aggregate, error] { return aggregatesOf(columns(count)) },
	}
	if len(analysis.Figures) == 1 {
		m.Rolled.Rest = func(first int) ([]kpi.Aggregate, error) { return analysis.Rest(ctx, first) }
	}
	if !analysis.IsPlain() {
		m.Rolled.Derived = columns
	}
	return nil
}

func aggregatesOf(columns iter.Seq2[model.Column, error]) iter.Seq2[[]kpi.Aggregate, error] {
	return func(yield func([]kpi.Aggregate, error) bool) {
		for column, err := range columns {
			if !yield(column.Aggregates, err) {
				return
			}
		}
	}
}
