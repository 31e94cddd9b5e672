package datafile

import (
	"slices"

	"kpiserver/internal/ingest/datafile/cell"
)

// findUnits gives each column of units to the value columns that it describes.
// If a metric then has several units, reading it fails.
func (s *labelSearch) findUnits() {
	metric := s.withRole(roleMetric)
	for _, c := range s.labels {
		if owner := s.namedOwner(c); owner != nil && s.isUnitOf(c, metric) {
			s.assignUnit(c, []*column{owner})
		}
	}
	units := filter(s.labels, func(c *column) bool {
		return c.name.is(unitWords) || c.name.endsWith(unitWords) && c.name.has(metricWords)
	})
	if len(units) == 0 {
		return
	}
	entity := s.withRole(roleEntity)
	switch c := units[0]; {
	case len(units) > 1 && len(s.withRole(roleValue)) > 1:
		s.pairUnits(units, metric)
	case s.sample.follows(c, metric...):
		s.assignUnit(c, s.ownersOf(c))
	case len(metric) == 0 && s.sample.distinctAtTimes(append(entity, c)...) > s.sample.distinctAtTimes(entity...):
		s.assign(c, roleEntity)
	default:
		s.warn("the values of one metric come in several units, which the column %q names; they are not converted", c.title())
	}
}

// isUnitOf reports whether the column has one text for each metric.
func (s *labelSearch) isUnitOf(c *column, metric []*column) bool {
	if len(metric) == 0 {
		return !c.cells.variedText
	}
	return s.sample.follows(c, metric...)
}

// namedOwner finds "wind" for "wind_unit", and "wind.value" for "wind.unit".
func (s *labelSearch) namedOwner(c *column) *column {
	without := func(n name, words cell.Set) name {
		return slices.DeleteFunc(slices.Clone(n), func(word string) bool { return words[word] })
	}
	subject := without(c.name, unitWords)
	if len(subject) == 0 || len(subject) == len(c.name) {
		return nil
	}
	return first(s.withRole(roleValue), func(value *column) bool { return slices.Equal(without(value.name, valueWords), subject) })
}

// pairUnits gives each of several columns of units to the value before it.
func (s *labelSearch) pairUnits(units, metric []*column) {
	for _, c := range units {
		if c.index > 0 && s.columns[c.index-1].role == roleValue && s.isUnitOf(c, metric) {
			s.assignUnit(c, s.columns[c.index-1:c.index])
		}
	}
}

// ownersOf finds the value columns that a file's one column of units describes.
func (s *labelSearch) ownersOf(unit *column) []*column {
	values := s.withRole(roleValue, rolePeriod)
	if len(values) <= 1 || s.one(rolePeriod) != nil {
		return values
	}
	isLong := s.one(roleMetric) != nil
	if !isLong && unit.cells.variedText {
		return nil
	}
	if isLong && slices.ContainsFunc(values, isPlainValue) && len(s.options.Values) == 0 {
		return filter(values, isPlainValue)
	}
	isBetween := values[0].index < unit.index && unit.index < values[len(values)-1].index
	values = filter(values, func(c *column) bool {
		return c.unit == "" && c.cells.unit == "" && c.cells.texts == 0 && c.unitColumn == nil && !c.name.has(unitlessWords)
	})
	quantities := filter(values, func(c *column) bool { return c.name.has(quantityWords) })
	before := filter(values, func(c *column) bool { return c.index == unit.index-1 })
	switch {
	case isBetween && len(before) > 0:
		return slices.Concat(before, quantities)
	case isLong || len(values) == 1 || len(quantities) == len(values):
		return values
	}
	return nil
}

func (s *labelSearch) assignUnit(unit *column, values []*column) {
	if len(values) > 0 {
		s.assign(unit, roleUnit)
		giveUnit(unit, values)
	}
}

func giveUnit(unit *column, values []*column) {
	for _, c := range values {
		c.unitColumn = unit
	}
}
