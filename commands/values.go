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
	analysis, err := ask(ctx, data, m, facets.Values)
	if err != nil {
		return err
	}
	estimate, err := analysis.Estimate(ctx)
	if err != nil {
		return err
	}
	read := func(count int, within kpi.Range) iter.Seq2[model.Run, error] {
		return func(yield func(model.Run, error) bool) {
			for run, err := range analysis.Measurements(ctx, count, within) {
				if !yield(model.Run(run), err) {
					return
				}
			}
		}
	}
	m.Raw = &model.Raw{Estimate: estimate, Read: read}
	return nil
}
