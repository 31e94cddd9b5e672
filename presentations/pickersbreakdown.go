package presentations

import (
	"cmp"
	"slices"
	"strconv"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// splits lists what a metric can be split by, with "" for its entities. For a table that
// is the most telling first, without what has one group only.
func splits(m *model.Model) []string {
	if !m.Outline.InTable {
		return append([]string{""}, m.Classifications...)
	}
	var all []string
	for _, b := range m.Outline.Breakdowns {
		if b.Groups > 1 || slices.Contains([]string{m.Request.By, m.ThenBy, m.Request.Of}, b.Classification) {
			all = append(all, b.Classification)
		}
	}
	return all
}

func splitLabel(m *model.Model, classification string) string {
	return words.Title(cmp.Or(classification, m.EntityName, "entity"))
}

// splitBy reports whether the view has a series for each group of a classification, or with none for each entity.
func splitBy(m *model.Model, classification string) bool {
	if classification == "" {
		return m.Request.Grouping == facets.Entities
	}
	return m.Request.Grouping == facets.Groups && classification == m.By
}

func groupingPicker(m *model.Model) model.Picker {
	p, base := model.Picker{Name: "grouping", Label: "By"}, m.Onward().Rescaled()
	for _, classification := range splits(m) {
		r := rolledUp(m, base.By(classification)).Readable()
		p.Choices = append(p.Choices, choice(m, splitLabel(m, classification), r, splitBy(m, classification)))
	}
	pooled := m.Request.Grouping == facets.All || m.OneEntity && m.Request.Grouping == facets.Entities
	p.Choices = append(p.Choices, choice(m, "All together", rolledUp(m, base.Pooled()), pooled))
	if m.Request.Grouping == facets.Groups {
		p.Current = splitLabel(m, cmp.Or(m.By, "group"))
	}
	return p
}

// thenByPicker offers a second classification. Entities are split by dimensions only, as each has its own groups.
func thenByPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "then_by", Label: "Then by"}
	if m.Rolled == nil || m.Request.Grouping == facets.All {
		return p
	}
	thenBy := func(classification string) model.Rewriter {
		return m.Onward().Rescaled().Change(func(r *facets.Request) { r.ThenBy = classification }).Readable()
	}
	p.Choices = append(p.Choices, choice(m, "Nothing", thenBy(""), m.ThenBy == ""))
	for _, classification := range splits(m) {
		current := classification == m.ThenBy
		divides := m.Request.Grouping == facets.Groups || slices.Contains(m.Dimensions, classification)
		if classification != "" && !splitBy(m, classification) && (divides || current) {
			p.Choices = append(p.Choices, choice(m, splitLabel(m, classification), thenBy(classification), current))
		}
	}
	return p
}

// ofPicker says what a distinct count counts.
func ofPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "of", Label: "Of"}
	if m.Request.Subject != facets.Distinct {
		return p
	}
	p.Current = splitLabel(m, m.Request.Of)
	for _, classification := range splits(m) {
		r := counting(m, m.Onward().Rescaled(), classification)
		p.Choices = append(p.Choices, choice(m, splitLabel(m, classification), r, classification == m.Request.Of))
	}
	return p
}

// counting counts the groups of a classification. A series for each of them would count to one, so it pools those.
func counting(m *model.Model, r model.Rewriter, classification string) model.Rewriter {
	if splitBy(m, classification) {
		r = r.Pooled()
	}
	return r.Change(func(r *facets.Request) { r.Of = classification })
}

// mostCountable is the entities, or in a table without any the classification with the most named groups, such as customers.
func mostCountable(m *model.Model) string {
	var most model.Breakdown
	for _, b := range m.Outline.Breakdowns {
		if m.OneEntity && b.Groups > most.Groups && (!b.Identifier || most.Groups <= model.FewGroups) {
			most = b
		}
	}
	return most.Classification
}

// limitPicker keeps the first few series, and may pool the rest. Without an order of
// their own, those are the largest.
func limitPicker(m *model.Model) model.Picker {
	p, request := model.Picker{Name: "limit", Label: "Keep"}, m.Request
	limited := func(limit int, others bool) model.Rewriter {
		return m.Onward().Change(func(r *facets.Request) {
			r.Limit, r.Others = limit, others
			if limit > 0 && r.Sort == "" && r.Style != facets.Rank {
				r.Sort = facets.ByValueDescending
			}
		})
	}
	_, all := m.SeriesCount()
	limits := slices.DeleteFunc([]int{5, 10, 20, 50}, func(limit int) bool { return limit >= all })
	if request.Limit > 0 {
		limits = slices.Compact(slices.Sorted(slices.Values(append(limits, request.Limit))))
	}
	p.Choices = append(p.Choices, choice(m, "All", limited(0, false), request.Limit == 0))
	for _, limit := range limits {
		label, current := "First "+strconv.Itoa(limit), limit == request.Limit
		p.Choices = append(p.Choices, choice(m, label, limited(limit, false), current && !request.Others))
		if m.Rolled != nil {
			p.Choices = append(p.Choices, choice(m, label+" and others", limited(limit, true), current && request.Others))
		}
	}
	return p
}
