package chart

import (
	"image/color"
	"math"
	"slices"

	"kpiserver/internal/chart/ticks"
	"kpiserver/internal/text/units"
)

// unit parses the spec's once, and again only in a copy of the sheet that has another.
func (s *sheet) unit() *units.Unit {
	if s.parsedUnit.String() != s.spec.Unit {
		s.parsedUnit = units.Parse(s.spec.Unit)
	}
	return &s.parsedUnit
}

// valueLabels writes values for reading side by side. None is rounded to the
// target or to 100% unless it is that.
func (s *sheet) valueLabels(values ...float64) []string {
	count, landmarks := len(values), s.targetBounds()
	if s.unit().IsPercent() {
		landmarks = append(landmarks, 100)
	}
	for _, landmark := range landmarks {
		if slices.ContainsFunc(values[:count], func(v float64) bool { return math.Abs(v-landmark) < math.Abs(landmark)/100 }) {
			values = append(slices.Clip(values), landmark)
		}
	}
	labels := s.written(ticks.Rounded, values)[:count]
	for i := range labels {
		if s.spec.Change && values[i] > 0 {
			labels[i] = "+" + labels[i]
		}
		labels[i] += s.suffix()
	}
	return labels
}

// written rounds values as the spec says, or else in the usual way. Money, data
// and durations are rounded in their own way, and come with their unit.
func (s *sheet) written(usual func(...float64) []string, values []float64) []string {
	switch unit := s.unit(); {
	case unit.Carried():
		return s.inUnit(unit.Labels, values)
	case s.spec.Decimals.Valid:
		return ticks.Fixed(int(s.spec.Decimals.Value), values...)
	}
	return usual(values...)
}

// inUnit is [sheet.written] for a unit that each number carries.
func (s *sheet) inUnit(usual func(...float64) []string, values []float64) []string {
	var labels []string
	if s.spec.Decimals.Valid {
		for _, value := range values {
			labels = append(labels, s.unit().Fixed(value, int(s.spec.Decimals.Value)))
		}
	} else {
		labels = usual(values...)
	}
	for i, label := range labels {
		labels[i] = ticks.Typeset(label)
	}
	return labels
}

// exact is [sheet.written] for a value that must not be rounded, such as a target.
func (s *sheet) exact(value float64) string {
	if unit := s.unit(); unit.Carried() {
		return ticks.Typeset(unit.Exact(value))
	}
	return ticks.Exact(value)
}

// suffix follows a tick's label or a written value. Only percent has one.
func (s *sheet) suffix() string {
	if s.unit().IsPercent() {
		return "%"
	}
	return ""
}

// valueType is the type for a number that belongs to a series.
func (s *sheet) valueType(c color.RGBA) typeStyle {
	return typeStyle{s.label, true, s.theme.legible(c)}
}
