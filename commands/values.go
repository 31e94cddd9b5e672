package commands

import (
	"context"
	"iter"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Values gives the measurements as they were taken.
type Values struct{}

// Supports only entities, as measurements cannot be pooled without a roll-up.
func (Values) Supports(f facets.Facets) bool {
	return f.Subject == facets.Values && f.Grouping == facets.Entities
}

// Run sets m.Raw.
func (Values) Run(ctx context.Context, data *dao.Dataset, m *model.Model) error {
	j, err := newJob(ctx, data, m)
	if err != nil {
		return err
	}
	if err := j.arrange(ctx, kpi.Statistic{Function: kpi.Mean}); err != nil {
		return err
	}
	estimate, err := data.Estimate(ctx, membersOf(j.series), m.Range)
	if err != nil {
		return err
	}
	m.Raw = &model.Raw{Estimate: estimate, Read: func(count int, within kpi.Range) iter.Seq2[model.Run, error] {
		return func(yield func(model.Run, error) bool) {
			for run, err := range j.read(ctx, count, within) {
				if !yield(model.Run{Series: run.Index, Block: run.Block}, err) {
					return
				}
			}
		}
	}}
	return nil
}
