package presentations

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/model"
)

// metricChoices lists several metrics, each with the link that takes it away.
func metricChoices(m *model.Model) []model.Choice {
	if len(m.Request.More) == 0 {
		return nil
	}
	var choices []model.Choice
	for _, figure := range m.AllFigures() {
		rest := slices.DeleteFunc(m.Request.Metrics(), func(key string) bool { return key == figure.Metric.Key })
		if len(rest) > 0 {
			choices = append(choices, model.Choice{Label: figure.Metric.Name, URL: m.Onward().Rescaled().OfMetrics(rest...).Link()})
		}
	}
	return working(choices)
}

// metricSearch leaves the list to the menu, so that a page costs the same however many metrics there are.
func metricSearch(m *model.Model) *model.Form {
	view := m.Onward().Rescaled().Request()
	const escapedGrowth = 3
	if showsRows(m) || len(view.Metrics()) >= facets.MaxMetrics || escapedGrowth*len(view.URL()) > m.Limits.URLLength {
		return nil
	}
	return &model.Form{Action: m.Site.Path(model.Node{}.Path()), Hidden: []model.Field{{Name: "view", Value: view.URL()}}}
}
