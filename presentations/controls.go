package presentations

import (
	"cmp"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// controls links a page to the related views that the handler table has.
type controls struct{ anywhere }

func (controls) Present(m *model.Model) error {
	c := &model.Controls{
		Styles: styleChoices(m), Filters: filterChoices(m), Narrow: filterLists(m),
		Series: seriesChoices(m), Overflow: overflowChoices(m), Time: timeControls(m),
		Pickers: offered(pickers(m)), Metrics: metricChoices(m), AddMetric: metricSearch(m), WhatChanged: m.WhatChanged(),
	}
	c.Trail, c.Scope = trail(m)
	if isScorecard(m) {
		c.Questions = offered([]model.Picker{scorecardComparePicker(m)})
	} else if !showsRows(m) {
		c.Questions = offered([]model.Picker{comparePicker(m), asPicker(m)})
	}
	compare := unfiltered(m).Grouping(facets.Entities).Change(func(r *facets.Request) { r.Limit, r.Others, r.By, r.ThenBy = 0, false, "", "" })
	c.Compare = overTime(m, compare).Link()
	m.Controls = c
	return nil
}

// offered keeps the pickers that leave a choice.
func offered(pickers []model.Picker) (kept []model.Picker) {
	for _, picker := range pickers {
		picker = settled(picker)
		if len(picker.Choices) > 1 {
			kept = append(kept, picker)
		}
	}
	return kept
}

// showsRows reports whether the page is the table of a metric's events.
func showsRows(m *model.Model) bool {
	return m.Outline.Events && m.Rolled == nil && m.Request.Style == facets.Table
}

// settled keeps the choices that lead somewhere, and names the current one.
func settled(p model.Picker) model.Picker {
	p.Choices = working(p.Choices)
	if i := slices.IndexFunc(p.Choices, func(c model.Choice) bool { return c.Current }); i >= 0 {
		p.Current = cmp.Or(p.Current, p.Choices[i].Label)
	}
	return p
}

func working(choices []model.Choice) []model.Choice {
	return slices.DeleteFunc(choices, func(c model.Choice) bool { return c.URL == "" })
}

// choice links to r, or to the page itself if it is the current one.
func choice(m *model.Model, label string, r model.Rewriter, current bool) model.Choice {
	if current {
		return model.Choice{Label: label, URL: m.URL().String(), Current: true}
	}
	return model.Choice{Label: label, URL: r.Link()}
}

// rolledUp gives a view that measurements cannot have the metric's usual roll-up.
func rolledUp(m *model.Model, r model.Rewriter) model.Rewriter {
	if r.Request().Subject == facets.Values && !r.Offered() {
		return r.Subject(m.OpeningSubject())
	}
	return r
}

// styleChoices has one more for events: their rows. From those, the others lead back to a roll-up.
func styleChoices(m *model.Model) []model.Choice {
	labels := map[facets.Style]string{facets.Area: "Stacked", facets.Rank: "Ranking", facets.Spark: "Sparklines"}
	from, additive := m.Onward(), m.Additive()
	if showsRows(m) {
		from = from.Summary("").Change(func(r *facets.Request) { r.Limit = 0 })
		additive = model.StyleOverTime(m.OpeningSubject(), m.Metric) == facets.Bars
	}
	var choices []model.Choice
	for _, style := range m.Site.Vocabulary.Styles {
		current := style == m.Request.Style && !showsRows(m)
		if style == facets.Area && !additive && !current {
			continue // a stack of averages means nothing
		}
		choices = append(choices, choice(m, cmp.Or(labels[style], words.Capital(string(style))), restyled(m, from, style).Readable(), current))
	}
	if m.Outline.Events {
		choices = append(choices, choice(m, "Rows", m.Onward().Rows(), showsRows(m)))
	}
	return working(choices)
}

// restyled changes the style as a person means it. A ranking is of the whole
// range and a chart is over time, so between them every is left implied, and
// sort too unless it decides which series there are. A table keeps the numbers.
func restyled(m *model.Model, from model.Rewriter, style facets.Style) model.Rewriter {
	old := from.Request()
	return rolledUp(m, from.Style(style).Change(func(r *facets.Request) {
		if style == old.Style {
			return
		}
		if r.Width == 0 {
			r.Height = 0 // it was chosen for the number of series
		}
		single := m.Rolled != nil && m.Rolled.Every.Unit == kpi.All && old.Style != facets.Scorecard
		r.Baseline = facets.Baseline{}
		if style == facets.Scorecard || single && (style == facets.Panels || style == facets.Control) {
			r.Every = kpi.Period{}
		}
		switch {
		case style == facets.Table && single:
			r.Layout = facets.Long
		case style == facets.Table:
		case style == facets.Rank || old.Style == facets.Rank || old.Style == facets.Table && single:
			r.Every, r.Layout = (kpi.Period{}), ""
			if r.Limit == 0 {
				r.Sort = old.Sort
			}
		}
	}))
}

// overTime turns a ranking into lines.
func overTime(m *model.Model, r model.Rewriter) model.Rewriter {
	if r.Request().Style != facets.Rank {
		return r
	}
	return restyled(m, r, facets.Line).Change(func(r *facets.Request) { r.Sort = "" })
}

// unfiltered is the view of all entities. How many those are is not known, so
// it leaves every implied.
func unfiltered(m *model.Model) model.Rewriter {
	return m.Onward().Rescaled().Change(func(r *facets.Request) { r.Entity, r.Group, r.Every = nil, nil, kpi.Period{} })
}

// seriesChoices is the way down for those who do not point at the picture.
func seriesChoices(m *model.Model) []model.Choice {
	const most = 24
	if m.Chart == nil || len(m.Series) == 1 && m.Request.Grouping == facets.Entities {
		return nil
	}
	choices := make([]model.Choice, min(len(m.Series), most))
	for i := range choices {
		choices[i] = model.Choice{Label: m.Label(m.Series[i]), URL: m.Drill(i, m.Range, m.Metric.Target.Max.Value)}
	}
	if m.Request.Grouping == facets.All && len(choices) == 1 {
		choices[0].Label = "Rank the " + cmp.Or(words.Things(m.EntityName), "parts")
		if m.DrillsToRows() {
			choices[0].Label = "What is behind it"
		}
	}
	return working(choices)
}

func overflowChoices(m *model.Model) []model.Choice {
	if m.Chart == nil || m.Chart.Shown >= len(m.Series) && m.Cut == 0 {
		return nil
	}
	all := m.Onward().Change(func(r *facets.Request) { r.Limit, r.Others = 0, false })
	_, count := m.SeriesCount()
	var choices []model.Choice
	for _, style := range []facets.Style{facets.Rank, facets.Heatmap} {
		if height, fits := heightFor(style, m.Chart.Width, count); fits {
			tall := restyled(m, all, style).Change(func(r *facets.Request) { r.Height = height })
			label := map[facets.Style]string{facets.Rank: "a full ranking", facets.Heatmap: "a full heatmap"}[style]
			choices = append(choices, model.Choice{Label: label, URL: tall.Link()})
		}
	}
	table := restyled(m, all, facets.Table)
	if m.Outline.InTable && m.Rolled != nil && table.Readable().Request().Limit > 0 { // too many for a column each
		table = table.Change(func(r *facets.Request) { r.Every = kpi.One(kpi.All) }).Readable()
	}
	return working(append(choices, model.Choice{Label: "the table", URL: table.Link()}))
}

// heightFor is the height of a picture that has a row for each series.
func heightFor(style facets.Style, width, series int) (height int, fits bool) {
	const step, tallest, forOtherText = 50, 4000, 100
	for height = 350; height <= tallest; height += step {
		if chart.MaxSeries(chart.Style(style), width, height) >= series {
			return height + forOtherText, true
		}
	}
	return 0, false
}
