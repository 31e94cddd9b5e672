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
	answer, err := ask(ctx, data, m, subject)
	if err != nil {
		return err
	}
	buckets, err := settleLulls(ctx, data, m, answer.Buckets)
	if err != nil {
		return err
	}
	m.Rolled = &model.Rolled{
		Statistic: answer.Statistic, Every: answer.Every, Buckets: buckets,
		Read: func(count int) iter.Seq2[[]kpi.Aggregate, error] { return answer.Aggregates(ctx, count) },
		Rest: func(first int) ([]kpi.Aggregate, error) { return answer.Rest(ctx, first) },
	}
	return nil
}
