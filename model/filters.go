package model

// Filter is a value of the parameter group or without, as a reader would name it.
type Filter struct {
	Classification string // empty for entities, and where it is not known
	Name           string // of the group or entity; a pattern stays as it was written
	Without        bool
}

// ActiveFilters returns those of group and then those of without. If the command
// has not named them, it goes by the URL's text alone.
func (m *Model) ActiveFilters() []Filter {
	if m.Filters != nil {
		return m.Filters
	}
	var filters []Filter
	for _, text := range m.Request.Group {
		classification, pattern := m.SplitGroup(text)
		filters = append(filters, Filter{Classification: classification, Name: pattern})
	}
	for _, text := range m.Request.Without {
		classification, pattern := m.SplitGroup(text)
		filters = append(filters, Filter{Classification: classification, Name: pattern, Without: true})
	}
	return filters
}
