package chart

import (
	"image/color"
	"math"
	"slices"

	"kpiserver/internal/chart/ticks"
)

// valueLabels writes values for reading side by side. None is rounded to the
// target or to 100% unless it is that.
func (s *sheet) valueLabels(values ...float64) []string {
	count, landmarks := len(values), s.targetBounds()
	if s.suffix() == "%" {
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

// written rounds values as the spec says, or else in the usual way.
func (s *sheet) written(usual func(...float64) []string, values []float64) []string {
	if s.spec.Decimals.Valid {
		return ticks.Fixed(int(s.spec.Decimals.Value), values...)
	}
	return usual(values...)
}

// suffix is a unit that is short and usual enough to follow every number.
func (s *sheet) suffix() string {
	if s.spec.Unit == "%" {
		return s.spec.Unit
	}
	return ""
}

// valueType is the type for a number that belongs to a series.
func (s *sheet) valueType(c color.RGBA) typeStyle {
	return typeStyle{s.label, true, s.theme.legible(c)}
}
