package model

import (
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/units"
)

// Format writes a figure's values for people.
func (m *Model) Format(figure *Figure) units.Format {
	return units.Format{
		Unit: units.Parse(figure.Measure.Unit), Decimals: m.Decimals(figure), Measured: m.Rolled == nil, Target: figure.Measure.Target,
	}
}

// EarlierFormat writes the values that a figure's are compared with. Those are
// in another unit if the figure is a percent change.
func (m *Model) EarlierFormat(figure *Figure) units.Format {
	if m.Rolled == nil || m.Rolled.Steps.As != facets.PercentChange {
		return m.Format(figure)
	}
	measure := rules.RolledUp(figure.Metric, rules.Rollup{Function: figure.Statistic.Function, Every: m.Rolled.Every})
	return units.Format{Unit: units.Parse(measure.Unit)}
}
