package model

import "kpiserver/facets"

// Filter is a value of the parameter group, without or entity, as a reader would name it.
type Filter struct {
	Text           string // as it was written
	Classification string // empty for entities, and where it is not known
	Key            string // of the group or entity; empty for a pattern
	Name           string // of the group or entity; a pattern stays as it was written
	Without        bool
}

// NewFilter takes a filter's key for its name. The pattern is its text without the classification.
func NewFilter(text, classification, pattern string) Filter {
	filter := Filter{Text: text, Classification: classification, Name: pattern}
	if key, exact := facets.ParsePattern(pattern).Key(); exact {
		filter.Key, filter.Name = key, key
	}
	return filter
}

// ActiveFilters returns those of group and then those of without. If the command
// has not named them, it goes by the URL's text alone.
func (m *Model) ActiveFilters() []Filter {
	if m.Filters != nil {
		return m.Filters
	}
	var filters []Filter
	for _, text := range m.Request.Group {
		filters = append(filters, m.keptGroup(text))
	}
	for _, text := range m.Request.Without {
		filter := m.keptGroup(text)
		filter.Without = true
		filters = append(filters, filter)
	}
	return filters
}

// EntityFilters returns those of the parameter entity.
func (m *Model) EntityFilters() []Filter {
	filters := make([]Filter, len(m.Request.Entity))
	for i, text := range m.Request.Entity {
		filters[i] = m.keptEntity(text)
	}
	return filters
}

// keptGroup reads a value of the parameter group, which need not be one of the model's own.
func (m *Model) keptGroup(text string) Filter {
	for _, filter := range m.Filters {
		if filter.Text == text && !filter.Without {
			return filter
		}
	}
	classification, pattern := m.SplitGroup(text)
	return NewFilter(text, classification, pattern)
}

func (m *Model) keptEntity(text string) Filter {
	for _, filter := range m.Outline.Entities {
		if filter.Text == text {
			return filter
		}
	}
	return NewFilter(text, "", text)
}
