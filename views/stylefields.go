package views

import (
	"math"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/model"
)

// styleField is a field that points have in one style. One of its two functions is nil.
type styleField struct {
	name   string
	text   func(column *model.Column, bucket int) string
	number func(column *model.Column, bucket int) float64 // NaN if it is missing
	// ofWeek says that only a scorecard's week has it.
	ofWeek bool
	// inUnit says that it is in the unit of the values.
	inUnit bool
}

// styleFields returns those of a model's points. They come after all others.
func styleFields(m *model.Model) []styleField {
	switch {
	case m.Rolled == nil || m.Rolled.Derived == nil:
		return nil
	case m.Request.Style == facets.Scorecard:
		return scorecardFields()
	case m.Request.Style == facets.Control:
		return controlFields()
	}
	return nil
}

func scorecardFields() []styleField {
	periods := derive.ScorecardPeriods()
	previous := func(c *model.Column, bucket int) model.Comparison {
		if bucket > 0 {
			return derive.Compare(math.NaN(), math.NaN(), false)
		}
		return *c.Previous
	}
	return []styleField{
		{name: "period", text: func(_ *model.Column, bucket int) string { return periods[bucket].String() }},
		{name: "previous", ofWeek: true, inUnit: true, number: func(c *model.Column, bucket int) float64 { return previous(c, bucket).Earlier }},
		{name: "previous_percent", ofWeek: true, number: func(c *model.Column, bucket int) float64 { return previous(c, bucket).ChangePercent }},
	}
}

func controlFields() []styleField {
	return []styleField{
		{name: "mean", inUnit: true, number: func(c *model.Column, _ int) float64 { return c.Control.Mean }},
		{name: "lower", inUnit: true, number: func(c *model.Column, _ int) float64 { return c.Control.Lower }},
		{name: "upper", inUnit: true, number: func(c *model.Column, _ int) float64 { return c.Control.Upper }},
		{name: "signal", text: func(c *model.Column, bucket int) string { return string(c.Control.Signals[bucket]) }},
	}
}
