package review

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/model"
)

// keepToLikeValues narrows the topic to one group of each classification whose groups
// cannot be pooled, as euros and yen cannot, or what happened and what was planned.
func (t *topic) keepToLikeValues() error {
	var others []model.Breakdown
	for _, b := range t.outline.Breakdowns {
		key, err := t.likeGroup(b)
		switch {
		case err != nil:
			return err
		case key == "":
			others = append(others, b)
		case b.Classification == "":
			t.entity = []string{filterOf("", key)}
		default:
			t.groups = append(t.groups, filterOf(b.Classification, key))
		}
	}
	t.outline.Breakdowns = others
	return nil
}

// likeGroup returns the key of the group to keep to, or none. It chooses among those that the board's filters leave.
func (t *topic) likeGroup(b model.Breakdown) (string, error) {
	actual, hasPlans := rules.ActualAmong(b.Few)
	header := t.headerOf(b) // entities without one are pairs of groups, which have their own turn
	if b.Groups < 2 || header == "" || !hasPlans && !rules.SetsUnit(header, t.metric) {
		return "", nil
	}
	counting := by(t.view(facets.Rank), b.Classification)
	counting.Metric, counting.Subject = t.data.Parts()[0].Metric.Key, facets.Count
	counting.Sort, counting.Limit = facets.ByValueDescending, model.FewGroups
	counted, err := t.try(t.overall(counting))
	if err != nil || len(counted.Series) < 2 {
		return "", err
	}
	if hasPlans && slices.ContainsFunc(counted.Series, func(s model.Series) bool { return s.Key == actual.Key }) {
		return actual.Key, nil
	}
	return counted.Series[0].Key, nil
}
