package presentations

import (
	"cmp"
	"slices"
	"strconv"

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
		Trail: trail(m), Styles: styleChoices(m), Filters: filterChoices(m),
		Series: seriesChoices(m), Overflow: overflowChoices(m), Time: timeControls(m),
	}
	for _, picker := range []model.Picker{subjectPicker(m), everyPicker(m), groupingPicker(m), orderPicker(m), axisPicker(m), layoutPicker(m)} {
		picker = settled(picker)
		if len(picker.Choices) > 1 {
			c.Pickers = append(c.Pickers, picker)
		}
	}
	compare := unfiltered(m).Grouping(facets.Entities).Change(func(r *facets.Request) { r.Limit, r.By = 0, "" })
	c.Compare = overTime(m, compare).Link()
	m.Controls = c
	return nil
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

// rolledUp gives a view that measurements cannot have the metric's own roll-up.
func rolledUp(r model.Rewriter) model.Rewriter {
	if r.Request().Subject == facets.Values && !r.Offered() {
		return r.Subject(facets.Rollup)
	}
	return r
}

func styleChoices(m *model.Model) []model.Choice {
	labels := map[facets.Style]string{facets.Area: "Stacked", facets.Rank: "Ranking", facets.Spark: "Sparklines"}
	var choices []model.Choice
	for _, style := range m.Site.Vocabulary.Styles {
		current := style == m.Request.Style
		if style == facets.Area && !m.Additive() && !current {
			continue // a stack of averages means nothing
		}
		choices = append(choices, choice(m, cmp.Or(labels[style], words.Capital(string(style))), restyled(m, m.Onward(), style), current))
	}
	return working(choices)
}

// restyled changes the style as a person means it. A ranking is of the whole
// range and a chart is over time, so between them every is left implied, and
// sort too unless it decides which series there are. A table keeps the numbers.
func restyled(m *model.Model, from model.Rewriter, style facets.Style) model.Rewriter {
	old := from.Request()
	return rolledUp(from.Style(style).Change(func(r *facets.Request) {
		if style == old.Style {
			return
		}
		if r.Width == 0 {
			r.Height = 0 // it was chosen for the number of series
		}
		single := m.Rolled != nil && m.Rolled.Every.Unit == kpi.All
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

// trail leads back up: from one entity to its group's members, and on to the metric.
func trail(m *model.Model) []model.Choice {
	request := m.Request
	steps := []model.Choice{{Label: m.Metric.Name, URL: m.Site.Path(model.OpenPath(m.Metric.Key))}}
	if len(request.Group) > 0 {
		classification, _ := m.SplitGroup(request.Group[0])
		all := overTime(m, unfiltered(m)).Change(func(r *facets.Request) { r.By = cmp.Or(classification, m.By) })
		steps[0].URL = cmp.Or(rolledUp(all.Grouping(facets.Groups)).Link(), steps[0].URL)
	}
	if len(request.Group) == 1 {
		members := unfiltered(m).Change(func(r *facets.Request) { r.Group = request.Group })
		steps = append(steps, model.Choice{Label: groupLabel(m, request.Group[0]), URL: members.Link()})
	}
	if len(request.Entity) == 1 && len(m.Series) == 1 && request.Grouping == facets.Entities {
		steps = append(steps, model.Choice{Label: m.Series[0].Name})
	}
	if last := &steps[len(steps)-1]; len(steps)-1 == len(request.Group)+len(request.Entity) || last.URL == "" {
		last.Current, last.URL = true, ""
	}
	return steps
}

func groupLabel(m *model.Model, filter string) string {
	_, pattern := m.SplitGroup(filter)
	return patternLabel(pattern)
}

func patternLabel(pattern string) string {
	if key, exact := facets.ParsePattern(pattern).Key(); exact {
		return key
	}
	return pattern
}

func entityLabel(m *model.Model, pattern string) string {
	label := patternLabel(pattern)
	if i := slices.IndexFunc(m.Series, func(s model.Series) bool { return s.Key == label }); i >= 0 && m.Request.Grouping == facets.Entities {
		return m.Series[i].Name
	}
	return label
}

func filterChoices(m *model.Model) []model.Choice {
	const mostListed = 8
	var choices []model.Choice
	add := func(label string, remove func(*facets.Request)) {
		choices = append(choices, model.Choice{Label: label, URL: m.Onward().Change(remove).Link()})
	}
	without := func(values []string, i int) []string { return slices.Delete(slices.Clone(values), i, i+1) }
	request := m.Request
	for i, filter := range request.Group[:min(len(request.Group), mostListed)] {
		add(groupLabel(m, filter), func(r *facets.Request) { r.Group = without(r.Group, i) })
	}
	if len(request.Entity) > mostListed {
		add(words.Plural(len(request.Entity), "entity", "entities"), func(r *facets.Request) { r.Entity = nil })
	} else {
		for i, filter := range request.Entity {
			add(entityLabel(m, filter), func(r *facets.Request) { r.Entity = without(r.Entity, i) })
		}
	}
	if request.Above.Valid {
		add("above "+request.Above.String(), func(r *facets.Request) { r.Above = kpi.Bound{} })
	}
	if request.Below.Valid {
		add("below "+request.Below.String(), func(r *facets.Request) { r.Below = kpi.Bound{} })
	}
	if request.Limit > 0 {
		add("first "+strconv.Itoa(request.Limit), func(r *facets.Request) { r.Limit = 0 })
	}
	return working(choices)
}

// seriesChoices is the way down for those who do not point at the picture.
func seriesChoices(m *model.Model) []model.Choice {
	const most = 24
	if m.Chart == nil || len(m.Series) == 1 && m.Request.Grouping == facets.Entities {
		return nil
	}
	choices := make([]model.Choice, min(len(m.Series), most))
	for i := range choices {
		choices[i] = model.Choice{Label: m.Series[i].Name, URL: m.Drill(i, m.Range, m.Metric.Target.Max.Value)}
	}
	if m.Request.Grouping == facets.All && len(choices) == 1 {
		choices[0].Label = "Rank the entities"
	}
	return working(choices)
}

func overflowChoices(m *model.Model) []model.Choice {
	if m.Chart == nil || m.Chart.Shown >= len(m.Series) {
		return nil
	}
	var choices []model.Choice
	for _, style := range []facets.Style{facets.Rank, facets.Heatmap} {
		if height, fits := heightFor(style, m.Chart.Width, len(m.Series)); fits {
			tall := restyled(m, m.Onward(), style).Change(func(r *facets.Request) { r.Height = height })
			label := map[facets.Style]string{facets.Rank: "a full ranking", facets.Heatmap: "a full heatmap"}[style]
			choices = append(choices, model.Choice{Label: label, URL: tall.Link()})
		}
	}
	return working(append(choices, model.Choice{Label: "the table", URL: restyled(m, m.Onward(), facets.Table).Link()}))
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
